// One of the processes that share a quota. It connects, says that it is ready, is sent its order, and answers with its report.
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { reportOn, type Order } from './report.mts';
import { SHARERS, type SharerName } from './sharers.mts';

process.on('disconnect', () => process.exit());
const [name, port] = process.argv.slice(2);
const redis = new Redis(Number(port), '127.0.0.1');
await redis.ping();
const client = await SHARERS[name as SharerName](redis);

process.send!('ready');
const [order] = (await once(process, 'message')) as [Order];
process.send!(await reportOn(order, () => client));
