import { showCapacity } from './capacity.mts';
import { showProcesses } from './processes.mts';
import { showQuota } from './quota.mts';
import { showSimulation } from './simulation.ts';
import { showStatedWait } from './statedWait.mts';

const PARTS = {
  processes: showProcesses,
  simulation: showSimulation,
  quota: showQuota,
  wait: showStatedWait,
  capacity: showCapacity,
};

const names = process.argv.slice(2);
if (!names.every((name) => Object.hasOwn(PARTS, name))) {
  console.error('Usage: npm run crowd -- [processes] [simulation] [quota] [wait] [capacity]');
  process.exit(2);
}

for (const [name, show] of Object.entries(PARTS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  if ((await show()) > 0) process.exitCode = 1;
  console.log();
}
