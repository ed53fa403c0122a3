// One of the processes that share a quota. It is sent batches, and reports each start and the end of each call.
// An unhandled rejection ends it, which fails the test.
import { defer, of } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { redisStore } from 'rxjs-steady/redis';

const { port, library, rate, clockError = 0 } = JSON.parse(process.argv[2]);
const trueNow = Date.now;
Date.now = () => trueNow() + clockError;

const client =
  library === 'ioredis'
    ? new (await import('ioredis')).Redis(port, '127.0.0.1')
    : (await import('redis')).createClient({ socket: { host: '127.0.0.1', port } });
client.on('error', () => {});
await (library === 'ioredis' ? client.ping() : client.connect());

const pacer = new Pacer({ rate, store: redisStore(client, 'api', { patience: 60_000 }) });
const call$ = defer(() => of(trueNow())).pipe(steady(pacer));

process.on('disconnect', () => process.exit());
process.on('message', ({ calls, leavesAtOnce }) => {
  for (let call = 0; call < calls; call++) {
    const subscription = call$.subscribe({
      next: (startedAt) => process.send({ startedAt }),
      error: (error) => process.send({ lost: String(error) }),
    });
    if (leavesAtOnce) subscription.unsubscribe();
  }
  process.send({ isOrderTaken: true });
});
process.send({});
