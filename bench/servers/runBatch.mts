import { NEVER, takeUntil, tap, timer, type Observable } from 'rxjs';
import { fetchJson, fromInputs, settleEach } from 'rxjs-steady';
import type { Contender } from '../gauntlet/contenders.ts';

export interface Load {
  readonly inputs: number;
  readonly concurrency: number;
  /** The ms after which the client gives up on one request. */
  readonly timeout?: number | undefined;
}

export interface Batch extends Load {
  readonly url: string;
  readonly contender: Contender;
  readonly method?: string;
  /** The ms after which the whole batch is cut short. */
  readonly timeLimit?: number;
  readonly onDelivery?: ((count: number) => void) | undefined;
}

export interface Outcome {
  /** The ids in the server's answers, as they came out. */
  readonly delivered: number[];
  /** Why each of the other inputs was lost. */
  readonly lost: unknown[];
  /** The error of each request that failed. */
  readonly failures: unknown[];
  /** Whether the time limit came before every input was delivered or lost. */
  readonly isCutShort: boolean;
  readonly ms: number;
}

/** Loads the ids from 0 to `inputs` - 1 over HTTP, in real time. */
export async function runBatch({
  url,
  inputs,
  concurrency,
  timeout,
  contender,
  method = 'GET',
  timeLimit,
  onDelivery,
}: Batch): Promise<Outcome> {
  const { protect } = contender({});
  const delivered: number[] = [];
  const lost: unknown[] = [];
  const failures: unknown[] = [];
  const load = (id: number): Observable<unknown> =>
    fetchJson(url + id, { method, timeout }).pipe(tap({ error: (error: unknown) => failures.push(error) }), protect);

  const began = performance.now();
  await fromInputs(Array(inputs).keys())
    .pipe(settleEach(load, concurrency), takeUntil(timeLimit === undefined ? NEVER : timer(timeLimit)))
    .forEach((record) => {
      if (record.status === 'rejected') return void lost.push(record.reason);
      delivered.push((record.value as { id: number }).id);
      onDelivery?.(delivered.length);
    });
  const isCutShort = delivered.length + lost.length < inputs;
  return { delivered, lost, failures, isCutShort, ms: performance.now() - began };
}
