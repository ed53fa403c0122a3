import { tap, type Observable } from 'rxjs';
import { fetchJson, fromInputs, settleEach } from 'rxjs-steady';
import type { Contender } from '../gauntlet/contenders.ts';

export interface Batch {
  readonly url: string;
  readonly inputs: number;
  readonly concurrency: number;
  readonly contender: Contender;
  readonly method?: string;
  readonly onDelivery?: (count: number) => void;
}

export interface Outcome {
  /** The ids in the server's answers, as they came out. */
  readonly delivered: number[];
  /** Why each of the other inputs was lost. */
  readonly lost: unknown[];
  /** The error of each request that failed. */
  readonly failures: unknown[];
  readonly ms: number;
}

/** Loads the ids from 0 to `inputs` - 1 over HTTP, in real time. */
export async function runBatch({
  url,
  inputs,
  concurrency,
  contender,
  method = 'GET',
  onDelivery,
}: Batch): Promise<Outcome> {
  const { protect } = contender({});
  const delivered: number[] = [];
  const lost: unknown[] = [];
  const failures: unknown[] = [];
  const load = (id: number): Observable<unknown> =>
    fetchJson(url + id, { method }).pipe(tap({ error: (error: unknown) => failures.push(error) }), protect);

  const began = performance.now();
  await fromInputs(Array(inputs).keys())
    .pipe(settleEach(load, concurrency))
    .forEach((record) => {
      if (record.status === 'rejected') return void lost.push(record.reason);
      delivered.push((record.value as { id: number }).id);
      onDelivery?.(delivered.length);
    });
  return { delivered, lost, failures, ms: performance.now() - began };
}
