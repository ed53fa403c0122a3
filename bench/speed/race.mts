import assert from 'node:assert/strict';
import type { Observable } from 'rxjs';

/** One way to do a piece of work. It must give 0, 1, 2 and so on, once for each input. */
export interface Contender {
  readonly name: string;
  readonly inputs: number;
  /** For a contender that takes seconds. */
  readonly maxRounds?: number;
  run(onResult: (value: number) => void): Promise<unknown> | void;
}

/** Medians, in ms. */
export interface Timing {
  readonly total: number;
  readonly first: number;
}

/**
 * Runs the contenders in turn, round after round, and checks every result. Each round starts with the next one, and
 * every other goes backwards, so that none always follows the same one and pays for its garbage.
 */
export async function race(contenders: Contender[], rounds: number, warmUps: number): Promise<Map<Contender, Timing>> {
  const samples = new Map(contenders.map((contender) => [contender, [] as Timing[]]));
  for (let round = -warmUps; round < rounds; round++) {
    const first = (round + warmUps) % contenders.length;
    const order = [...contenders.slice(first), ...contenders.slice(0, first)];
    for (const contender of round % 2 ? order.reverse() : order) {
      if (contender.maxRounds && (round < 0 || round >= contender.maxRounds)) continue;
      const timing = await time(contender);
      if (round >= 0) samples.get(contender)!.push(timing);
    }
  }
  const medianOf = (list: Timing[], key: keyof Timing): number =>
    list.map((timing) => timing[key]).sort((a, b) => a - b)[list.length >> 1]!;
  return new Map(
    [...samples].map(([contender, list]) => [
      contender,
      { total: medianOf(list, 'total'), first: medianOf(list, 'first') },
    ]),
  );
}

async function time(contender: Contender): Promise<Timing> {
  const results = new Int32Array(contender.inputs);
  let count = 0;
  let first = 0;
  await new Promise((resolve) => setImmediate(resolve));

  const start = performance.now();
  await contender.run((value) => {
    if (!count) first = performance.now() - start;
    results[count++] = value;
  });
  const total = performance.now() - start;

  assert.ok(
    count === contender.inputs && results.every((value, index) => value === index),
    `${contender.name} is wrong`,
  );
  return { total, first };
}

export function drain<T>(source: Observable<T>, next: (value: T) => void): Promise<void> {
  return new Promise((complete, error) => source.subscribe({ next, error, complete }));
}
