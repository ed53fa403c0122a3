import { setImmediate as promisesSettled } from 'node:timers/promises';
import type { Observable } from 'rxjs';
import { fetchJson, fromInputs, Pacer, settleEach, steady } from 'rxjs-steady';
import { chance } from '../gauntlet/chance';
import { oracleAnswers } from '../gauntlet/oracle';
import { together } from '../gauntlet/servers';
import { VirtualClock } from '../gauntlet/VirtualClock';
import { Api, type Answer } from './Api';
import { fakeFetch, urlOf } from './fakeFetch';
import { isBad, type Model } from './Model';

/** The default of `settleEach`. */
const CONCURRENCY = 64;
/** The README's timeout in ms. It is raised to three times the latency for an API whose answers are slower. */
const TIMEOUT = 10_000;
/** A play that takes more steps than this for each input is spinning, and is cut short. */
const MOST_STEPS = 200;

export interface Result {
  /** Inputs that could have succeeded, and ended in an error or never ended. */
  readonly lost: number;
  /** Refusals that came out of the batch as if they were results. */
  readonly delivered: number;
  /** The ms that the batch took, and that it takes a client that knows the limits and meets no noise. */
  readonly time: number;
  readonly leastTime: number;
  /** The share of the requests that were refused. Noise and inputs that can never succeed are not among them. */
  readonly refused: number;
  readonly blocks: number;
}

/** Hears each answer as it arrives, before the pacer does. It is given the first pacer. */
export type Watcher = (time: number, answer: Answer, pacer: Pacer) => void;

export function leastTimeOf(api: Api): number {
  const { model, latencies } = api;
  const badInputs = new Set([...latencies.keys()].filter((input) => isBad(model, input)));
  const server = () => together(...api.freshLimits());
  return oracleAnswers({ server, concurrency: CONCURRENCY, latencies, badInputs, outages: model.outages ?? [] }).at(
    -1,
  )!;
}

/** Plays the README's batch against a model. Promises must settle between one task of the clock and the next. */
export async function play(model: Model, seed: number, watch?: Watcher): Promise<Result> {
  const { channels = 1, rate, idempotent } = model.needs ?? {};
  const api = new Api(model, seed);
  const scheduler = new VirtualClock(api.epoch);
  const random = chance(seed, 'client');
  const pacers = Array.from({ length: channels }, () => new Pacer({ maxWait: Infinity, rate, scheduler, random }));

  const answers = { success: 0, refusal: 0, failure: 0 };
  const fetch = fakeFetch(api, scheduler, chance(seed, 'network'), (answer) => {
    answers[answer.kind]++;
    watch?.(scheduler.elapsed, answer, pacers[0]!);
  });
  const timeout = Math.max(TIMEOUT, 3 * model.latency);
  const init = { fetch, scheduler, timeout, ...(model.method && { method: model.method, body: '{}' }) };
  const request = (input: number): Observable<{ data?: { input: number } }> =>
    fetchJson<{ data?: { input: number } }>(urlOf(input), init).pipe(steady(pacers[input % channels]!, { idempotent }));

  const inputs = [...api.latencies.keys()];
  let lost = inputs.filter((input) => !isBad(model, input)).length;
  let delivered = 0;
  const batch = fromInputs(inputs)
    .pipe(settleEach(request))
    .subscribe((record) => {
      if (record.status === 'rejected') return;
      lost--;
      if (record.value.data?.input !== record.index) delivered++;
    });

  let stepsLeft = model.inputs * MOST_STEPS;
  do await promisesSettled();
  while (!batch.closed && stepsLeft-- > 0 && scheduler.step());
  const time = batch.closed ? scheduler.elapsed : Infinity;
  batch.unsubscribe();

  const refused = answers.refusal / (answers.success + answers.refusal + answers.failure);
  return { lost, delivered, time, leastTime: leastTimeOf(api), refused, blocks: api.blocks };
}
