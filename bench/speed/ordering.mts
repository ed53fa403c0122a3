import { createRequire } from 'node:module';
import pMap, { pMapIterable } from 'p-map';
import { from, lastValueFrom, mergeMap, of } from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, settleEach, trackBatch, type Fulfilled } from 'rxjs-steady';
import { drain, type Contender } from './race.mts';
import { CONCURRENCY as concurrency, countTo, type Suite } from './Suite.mts';

const { concatMapEager } = createRequire(import.meta.url)('rxjs-etc/operators') as typeof import('rxjs-etc/operators');

const inputs = countTo(100_000);
const resolved = (input: number): Promise<number> => Promise.resolve(input);
const contender = (name: string, run: Contender['run'], rest: Partial<Contender> = {}): Contender => ({
  name,
  inputs: inputs.length,
  run,
  ...rest,
});

const pulled = contender('fromInputs, orderedMerge', (emit) =>
  drain(fromInputs(inputs).pipe(orderedMerge(resolved, concurrency)), emit),
);

export function promises(): Suite {
  const map = contender('pMap', async (emit) => (await pMap(inputs, resolved, { concurrency })).forEach(emit));
  const mapIterable = contender('pMapIterable', async (emit) => {
    for await (const value of pMapIterable(inputs, resolved, { concurrency })) emit(value);
  });
  const workers = contender('16 bare async workers', async (emit) => {
    const results = new Array<number>(inputs.length);
    let next = 0;
    const work = async (): Promise<void> => {
      for (let index; (index = next++) < inputs.length;) results[index] = await resolved(inputs[index]!);
    };
    await Promise.all(Array.from({ length: concurrency }, work));
    results.forEach(emit);
  });
  const failFast = contender('fromInputs, failFastOrdered', (emit) =>
    drain(fromInputs(inputs).pipe(failFastOrdered(resolved, concurrency)), emit),
  );
  const settle = contender('fromInputs, settleEach', (emit) =>
    drain(fromInputs(inputs).pipe(settleEach(resolved, concurrency)), (record) =>
      emit((record as Fulfilled<number>).value),
    ),
  );
  const million = countTo(1_000_000);
  const tenfold = contender(
    'the same, 1,000,000 inputs',
    (emit) => drain(fromInputs(million).pipe(orderedMerge(resolved, concurrency)), emit),
    { inputs: million.length },
  );

  const comparisons = [
    { ours: pulled, against: [map, mapIterable], target: 0.2 },
    { ours: pulled, against: [workers], target: 1.3 },
    { ours: tenfold, against: [pulled], target: 12 },
    { ours: failFast, against: [pulled], target: 1.25 },
    { ours: settle, against: [pulled], target: 1.25 },
  ];
  return { comparisons, rounds: 31, warmUps: 3 };
}

export function pushed(): Suite {
  const ours = contender('from, orderedMerge', (emit) =>
    drain(from(inputs).pipe(orderedMerge(resolved, concurrency)), emit),
  );
  const eager = contender(
    'concatMapEager',
    (emit) => drain(from(inputs).pipe(concatMapEager(resolved, concurrency)), emit),
    { maxRounds: 5 },
  );
  return { comparisons: [{ ours, against: [eager], target: 0.025 }], rounds: 9, warmUps: 2 };
}

export function synchronous(): Suite {
  const task = (input: number) => of(input);
  const pulling = contender('of(i): fromInputs, orderedMerge', (emit) =>
    drain(fromInputs(inputs).pipe(orderedMerge(task, concurrency)), emit),
  );
  const pushing = contender('of(i): from, orderedMerge', (emit) =>
    drain(from(inputs).pipe(orderedMerge(task, concurrency)), emit),
  );
  const merge = contender('mergeMap', (emit) => drain(from(inputs).pipe(mergeMap(task, concurrency)), emit));
  return {
    comparisons: [pulling, pushing].map((ours) => ({ ours, against: [merge], target: 1 })),
    rounds: 31,
    warmUps: 3,
  };
}

/** As in an application, every kind of task and source goes through the same compiled code. */
export function shared(): Suite {
  const comparisons = [promises(), pushed(), synchronous()]
    .flatMap((suite) => suite.comparisons)
    .filter(({ ours }) => ours.inputs === inputs.length);
  return { comparisons, rounds: 15, warmUps: 3 };
}

export function batches(): Suite {
  const batchOf = (length: number): Contender => {
    const items = countTo(length);
    const run: Contender['run'] = async (emit) => {
      const state = await lastValueFrom(trackBatch(items, resolved, { concurrency }));
      for (const item of state.items) emit((item as Fulfilled<number>).value);
    };
    return { name: `trackBatch, ${length.toLocaleString('en')} inputs`, inputs: length, run };
  };
  return { comparisons: [{ ours: batchOf(300_000), against: [batchOf(30_000)], target: 12 }], rounds: 15, warmUps: 2 };
}
