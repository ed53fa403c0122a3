import { Observable } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { seededRandom } from 'rxjs-steady/testing';
import { Clock } from '../Clock';
import { failureOf, Server } from './Server';

/** Longer than any default patience. */
const SLOW = 200_000;

/** Plays a scenario through a real pacer, and writes down what happens. The clock's timers are the pacer's alone. */
export class World {
  readonly clock = new Clock(1_700_000_000_000);
  readonly pacer: Pacer;
  readonly calls = [];
  /** Of all calls, in order. */
  readonly attempts = [];
  /** What `state$` has given, while it is watched. */
  watched: string[] | undefined;
  readonly #server: Server;
  readonly #events = new Set<{ at: number; work: () => void }>();
  /** The end of the waits that the server has stated. */
  #notBefore = 0;

  constructor(readonly scenario) {
    const { options, seed, phases, calls, resets, watch } = scenario;
    this.pacer = new Pacer({ ...options, scheduler: this.clock, random: seededRandom(seed) });
    this.#server = new Server(phases);
    for (const plan of calls) this.#after(plan.at, () => this.#call(plan));
    for (const at of resets) this.#after(at, () => this.#reset());
    if (watch) this.#after(watch.at, () => this.#watch(watch.ms));
  }

  get now() {
    return this.clock.elapsed;
  }

  get running() {
    return this.attempts.filter(({ isOver }) => !isOver).length;
  }

  /** Plays until nothing more can happen. It calls `look` after each ms in which something does, and just before it. */
  play(look: () => void) {
    for (let next; (next = this.#nextTime()) < Infinity; look()) {
      if (next > this.now + 1) {
        this.clock.advance(next - this.now - 1);
        look();
      }
      do this.#playUpTo(next);
      while (this.#nextTime() === next);
    }
  }

  #nextTime() {
    return Math.min(this.clock.actions[0]?.delay ?? Infinity, ...Array.from(this.#events, ({ at }) => at));
  }

  #playUpTo(time: number) {
    this.clock.advance(time - this.now);
    for (const event of this.#events) if (event.at === time && this.#events.delete(event)) event.work();
  }

  #after(ms: number, work: () => void) {
    const event = { at: this.now + ms, work };
    this.#events.add(event);
    return () => void this.#events.delete(event);
  }

  #reset() {
    this.#notBefore = 0;
    for (const call of this.calls) call.notBefore = 0;
    this.pacer.reset();
  }

  /** A call keeps a wait to itself if it is refused again while others succeed, or if the wait is too long to sit out. */
  #mayBeOwnWait({ attempts }, attempt) {
    const succeededSince = ({ at }) =>
      this.attempts.some(({ failure, answeredAt }) => (!failure || failure.isFinal) && answeredAt >= at);
    const isTooLong = attempt.failure.statedWait > (this.scenario.options.patience ?? 120_000);
    if (isTooLong && (this.running > 0 || succeededSince(attempt))) return true;
    const refusals = attempts.filter(({ failure }) => failure.statedWait || failure.error.status === 429);
    return refusals.length > 1 && succeededSince(attempts[0]);
  }

  #watch(ms?: number) {
    const watched = (this.watched = []);
    const subscription = this.pacer.state$.subscribe((state) => watched.push(state));
    if (ms !== undefined) this.#after(ms, () => ((this.watched = undefined), subscription.unsubscribe()));
  }

  #call(plan) {
    const call = { plan, attempts: [], retries: [], values: [], end: undefined };
    this.calls.push(call);
    const end = (how: string, error?) => (call.end ??= { how, error, at: this.now });
    const options = {
      ...plan.options,
      isSuccess: plan.announces ? (value) => value === 'answer' : undefined,
      onRetry: (event) => call.retries.push(event),
    };
    const subscription = new Observable((subscriber) => this.#attempt(call, subscriber))
      .pipe(steady(this.pacer, options))
      .subscribe({
        next: (value) => value === 'answer' && call.values.push(value),
        error: (error) => end('failed', error),
        complete: () => end('completed'),
      });
    if (plan.leavesAfter) this.#after(plan.leavesAfter, () => (end('left'), subscription.unsubscribe()));
  }

  #attempt(call, subscriber) {
    const { method, fate, latency, announces, options } = call.plan;
    const attempt = { at: this.now, cost: options.cost ?? 1, running: this.running + 1 };
    attempt.notBefore = Math.max(this.#notBefore, call.notBefore ?? 0);
    attempt.isAfterEnd = !!call.end;
    this.attempts.push(attempt);
    call.attempts.push(attempt);
    let failure = this.#server.failureAt(this.now, attempt.running, method);
    if (fate === 'doomed') failure ??= failureOf(500, method);
    if (fate === 'notFound') failure ??= { ...failureOf(404, method), isFinal: true };
    if (fate === 'cutAfterValue') failure ??= { ...failureOf('cut', method), isFinal: true, hasValue: true };

    const answer = () => {
      if (failure ? failure.hasValue : fate !== 'empty') subscriber.next('answer');
      Object.assign(attempt, { isOver: true, failure, answeredAt: this.now });
      if (!failure) return subscriber.complete();
      const until = this.now + failure.statedWait;
      call.notBefore = until;
      if (!this.#mayBeOwnWait(call, attempt)) this.#notBefore = Math.max(this.#notBefore, until);
      subscriber.error(failure.error);
    };
    if (announces) subscriber.next('sent');
    const ms = fate === 'slowAtFirst' && call.attempts.length === 1 ? SLOW : latency;
    const cancel = ms ? this.#after(ms, answer) : answer();
    return () => ((attempt.isOver = true), cancel?.());
  }
}
