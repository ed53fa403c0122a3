// Usage: npm run soak -- [inputs] [seed]
import { checksOf, heapGrowth } from './checks.mts';
import { GUARDS } from './guards.mts';
import { soak, type Run } from './soak.mts';

/** With fewer, a busy machine could time out the only request that meets some kind of fault. */
const FEWEST_INPUTS = 500;

const [inputs = 20_000, seed = 1] = process.argv.slice(2).map(Number);
if (!Number.isSafeInteger(inputs) || inputs < FEWEST_INPUTS || !Number.isSafeInteger(seed)) {
  console.error(`Usage: npm run soak -- [inputs, at least ${FEWEST_INPUTS}] [seed]`);
  process.exit(2);
}

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(2)} MB`;

/** Prints a run, and says whether it passed. */
function report(name: string, run: Run): boolean {
  const { server, client, states } = run;
  console.log(
    `${name}: ${run.delivered} of ${inputs} inputs in ${server.requests} requests and ${run.seconds.toFixed(1)} s, seed ${seed}`,
  );
  console.log(`faults   ${server.faults}`);
  console.log(`retried  ${client.retried}`);
  console.log(`states   ${states} (outages: ${server.outages})`);
  console.log(`heap     ${megabytes(run.heap.at(-1) ?? NaN)} at the end, ${megabytes(heapGrowth(run))} of growth\n`);

  const checks = Object.entries(checksOf(run));
  for (const [claim, holds] of checks) console.log(`${holds ? 'ok    ' : 'FAILED'} ${claim}`);
  for (const error of [...run.errors, ...run.unhandled].slice(0, 3)) console.error(error);
  console.log();
  return checks.every(([, holds]) => holds);
}

for (const [name, makeGuard] of Object.entries(GUARDS)) {
  // The soak collects uncaught errors, so one of its own would otherwise pass unseen.
  const run = await soak(makeGuard, inputs, seed).catch((error: unknown) => {
    console.error(error);
    process.exit(1);
  });
  // Whatever a failed run has leaked must not keep it alive.
  if (!report(name, run)) process.exit(1);
}

setTimeout(() => {
  console.error('FAILED the process ends by itself; it still has', process.getActiveResourcesInfo());
  process.exit(1);
}, 10_000).unref();
