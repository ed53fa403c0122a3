import type { Contender } from './contenders';
import { Play, type Log } from './Play';
import type { Scene } from './Scene';

const compact = (snapshot: object): string =>
  Object.entries(snapshot)
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key}=${typeof value === 'number' ? Number(value.toFixed(1)) : String(value)}`)
    .join(' ');

/** Plays a scene, and prints a line for each `slice` ms in which anything was sent or answered. */
export function trace(scene: Scene, contender: Contender, slice: number): Log {
  const play = new Play(scene, contender);
  const { log, clock } = play;
  let before = [0, 0, 0];

  const printSlice = (): void => {
    const totals = [log.sent.length, log.succeeded.length, log.refused.length];
    const counts = totals.map((total, column) => total - before[column]!);
    before = totals;
    if (!counts.some(Boolean)) return;
    const cells = [(clock.elapsed / 1000).toFixed(2), ...counts, log.succeeded.length];
    const snapshots = play.clients.slice(0, 4).map((client) => compact(client.snapshot?.() ?? {}));
    console.log(cells.map((cell) => `${cell}`.padStart(8)).join(''), '', snapshots.join(' | '));
  };

  console.log(['until s', 'sent', 'ok', 'refused', 'all ok'].map((title) => title.padStart(8)).join(''));
  let sliceEnd = slice;
  do {
    const due = clock.nextDue();
    if (due > sliceEnd && due < Infinity) {
      clock.elapsed = sliceEnd;
      printSlice();
      sliceEnd = Math.ceil(due / slice) * slice;
    }
  } while (play.step());
  printSlice();
  return log;
}
