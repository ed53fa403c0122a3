import type { Pacer } from 'rxjs-steady';
import type { Model } from './Model';
import { play, type Result } from './play';

const printLine = (cells: (string | number)[], note: string): void =>
  console.log(cells.map((cell) => `${cell}`.padStart(9)).join(''), '', note);

const describe = (pacer: Pacer): string =>
  Object.entries(pacer.snapshot())
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key}=${typeof value === 'number' ? Number(value.toFixed(2)) : String(value)}`)
    .join(' ');

/** Plays a model, and prints a line for each `slice` ms in which an answer came, with the pacer as the last one found it. */
export async function trace(model: Model, seed: number, slice: number): Promise<Result> {
  let counts = { success: 0, refusal: 0, failure: 0 };
  let [lastAt, successes, state] = [0, 0, ''];

  const printSlice = (): void => {
    const { success, refusal, failure } = counts;
    if (state) printLine([(lastAt / 1000).toFixed(2), success, refusal, failure, (successes += success)], state);
    counts = { success: 0, refusal: 0, failure: 0 };
  };

  printLine(['until s', 'ok', 'refused', 'failed', 'all ok'], model.name);
  const result = await play(model, seed, (time, { kind }, pacer) => {
    if (Math.floor(time / slice) > Math.floor(lastAt / slice)) printSlice();
    counts[kind]++;
    [lastAt, state] = [time, describe(pacer)];
  });
  printSlice();
  return result;
}
