import { defer, isObservable, Observable, of, switchMap, throwError, timer, VirtualTimeScheduler } from 'rxjs';
import { fromInputs, Pacer, settleEach, steady, type PacerOptions, type SteadyOptions } from 'rxjs-steady';
import { httpError, seededRandom } from 'rxjs-steady/testing';

export const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** The ms that an answer takes. */
export const LATENCY = 50;

/** A server: what it says to a request that is sent now. An observable is the response as it is, with no latency. */
export type Server = (now: number, attempt: number) => 'ok' | Error | Observable<unknown>;

/** An error as Node gives it for a socket. */
export const socketError = (code: string) => Object.assign(new Error(code), { code });

/** The error that a request with this method gets. */
export const failed = (method: string, error: Error) => Object.assign(error, { method });

export const well: Server = () => 'ok';

export const always =
  (status: number, retryAfter?: number): Server =>
  () =>
    httpError(status, { retryAfter });

/** Gives these answers to the attempts of each call, and then succeeds. */
export const inTurn =
  (...answers: ReturnType<Server>[]): Server =>
  (_, attempt) =>
    answers[attempt] ?? 'ok';

/** Is `away` from one time until another, and well outside them. */
export const outage =
  (from: number, until: number, away = always(503)): Server =>
  (now, attempt) =>
    now >= from && now < until ? away(now, attempt) : 'ok';

/** Takes `perSecond` requests a second with a burst of as many, and refuses the rest, by default with a bare 429. */
export function bucket(perSecond: number, refuse = always(429)): Server {
  let [tokens, filledAt] = [perSecond, 0];
  return (now, attempt) => {
    [tokens, filledAt] = [Math.min(perSecond, tokens + ((now - filledAt) * perSecond) / SECOND), now];
    return tokens >= 1 ? (tokens--, 'ok') : refuse(now, attempt);
  };
}

export const range = (from: number, count: number) => Array.from({ length: count }, (_, nth) => from + nth);

/** The servers of a batch in which the inputs of `bad` fail in one way. */
export const withBad = (count: number, bad: number[], fails: Server, good: Server = well) =>
  range(0, count).map((index) => (bad.includes(index) ? fails : good));

/** What became of a call. */
export interface Story {
  /** When each attempt was sent. */
  sent: number[];
  /** The errors that the server gave it. */
  answers: Error[];
  outcome: 'pending' | 'ok' | 'failed' | 'left';
  error?;
  endedAt?: number;
  leave(): void;
}

/** A pacer and its calls in virtual time, for what takes too long or too many calls to draw as marbles. */
export class Stage {
  readonly scheduler = new VirtualTimeScheduler();
  readonly pacer: Pacer;
  readonly calls: Story[] = [];

  constructor(options: PacerOptions = {}) {
    this.pacer = new Pacer({ scheduler: this.scheduler, random: seededRandom(1), ...options });
  }

  get now() {
    return this.scheduler.now();
  }

  /** When each request was sent, of all calls. */
  get sent() {
    return this.calls.flatMap(({ sent }) => sent).sort((a, b) => a - b);
  }

  /** Makes a call now. */
  call(server: Server, options?: SteadyOptions<unknown>, onEnd?: () => void): Story {
    const leave = () => {
      story.outcome = 'left';
      subscription.unsubscribe();
    };
    const story: Story = { sent: [], answers: [], outcome: 'pending', leave };
    this.calls.push(story);
    const request = defer(() => {
      if (story.sent.length > 10_000) throw new Error('A hot loop');
      const answer = server(this.now, story.sent.push(this.now) - 1);
      if (isObservable(answer)) return answer;
      if (answer !== 'ok') story.answers.push(answer);
      return this.after(LATENCY, answer);
    });
    const end = (ending: Partial<Story>) => {
      Object.assign(story, ending, { endedAt: this.now });
      onEnd?.();
    };
    const subscription = request.pipe(steady(this.pacer, options)).subscribe({
      complete: () => end({ outcome: 'ok' }),
      error: (error) => end({ outcome: 'failed', error }),
    });
    return story;
  }

  /** Makes `count` calls, `concurrency` at a time. The list grows as they are made. */
  batch(count: number, server: Server, options?: BatchOptions): Story[] {
    return this.batchOf(Array(count).fill(server), options);
  }

  /** A batch in which each input has a server of its own. */
  batchOf(servers: Server[], { concurrency = servers.length, ...options }: BatchOptions = {}): Story[] {
    const stories: Story[] = [];
    const task = (server: Server) =>
      new Observable(
        (ended) => void stories.push(this.call(server, options, () => (ended.next(undefined), ended.complete()))),
      );
    fromInputs(servers).pipe(settleEach(task, { concurrency })).subscribe();
    return stories;
  }

  /** A response that takes its own time. */
  after(delay: number, answer: 'ok' | Error) {
    return timer(delay, this.scheduler).pipe(
      switchMap(() => (answer === 'ok' ? of(answer) : throwError(() => answer))),
    );
  }

  runUntil(time: number) {
    this.scheduler.schedule(() => {}, time - this.now);
    this.scheduler.maxFrames = time;
    this.scheduler.flush();
  }

  /** Runs timer by timer until something is true. */
  runTill(condition: () => unknown) {
    const limit = this.now + 24 * HOUR;
    while (!condition()) {
      const [next] = this.scheduler.actions;
      if (!next || this.now > limit) throw new Error(`Never came true: ${condition}`);
      this.runUntil(next.delay);
    }
  }

  /** Runs until every call has ended. */
  finish() {
    for (const call of this.calls) this.runTill(() => call.outcome !== 'pending');
  }
}

type BatchOptions = SteadyOptions<unknown> & { concurrency?: number };

export const outcomesOf = (stories: Story[]) => [...new Set(stories.map(({ outcome }) => outcome))];

/** The indexes of the calls that have not succeeded. */
export const failedOf = (stories: Story[]) => stories.flatMap(({ outcome }, index) => (outcome === 'ok' ? [] : index));

export const gapsOf = (times: number[]) => times.slice(1).map((time, index) => time - times[index]);
