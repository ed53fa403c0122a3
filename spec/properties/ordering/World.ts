import { Observable, Subject, Subscription, startWith } from 'rxjs';
import { deferred, settle } from '../../support/observe';
import type { Scenario } from './scenarios';

export interface Event {
  step: number;
  type: string;
  index?: number;
  value?: unknown;
}

/** Plays a scenario against an operator: it is the source, the tasks and the subscriber, and logs all that they see. */
export class World {
  readonly log: Event[] = [];
  /** The context that each task was started with. */
  readonly contexts = new Map();
  readonly #scenario: Scenario;
  readonly #limits = new Subject<number>();
  readonly #subscription = new Subscription();
  /** The controls of the tasks that can still do something, by index. */
  readonly #unfinished = new Map();
  readonly #counts = {};
  readonly #inputs: unknown[] = [];
  /** The subscriber of a pushing source, or the like for an async iterator that is being waited on. */
  #source;
  #given = 0;
  #step = 0;

  constructor(scenario: Scenario) {
    this.#scenario = scenario;
  }

  /** `build(mode, source, project, options)` gives the observable under test. */
  async play(build) {
    const { mode, form, limit, concurrency, maxAhead, maxQueued, tasks, steps, finishes } = this.#scenario;
    const limits = { fixed: concurrency, live: this.#limits.pipe(startWith(concurrency)), late: this.#limits };
    const project = form === 'project' ? (_, index, context) => this.#start(index, context) : undefined;
    const onSuppressed = (value, index) => this.#note('suppressed', index, describe(value));
    const result = build(mode, this.#feed(), project, {
      concurrency: limits[limit],
      maxAhead,
      maxQueued,
      onSuppressed,
    });

    // `subscribe` hands out its subscription too late for a subscriber that leaves during it. This does not.
    new Observable((subscriber) => {
      this.#subscription.add(subscriber);
      return result.subscribe(subscriber);
    }).subscribe({
      next: (value) => this.#note('next', undefined, this.#describeValue(value)),
      error: (error) => this.#note('error', undefined, describe(error)),
      complete: () => this.#note('complete'),
    });
    await settle();

    for (const step of steps) await this.#takeTurn(step);
    if (finishes) {
      await this.#takeTurn({ action: 'limit', n: 2 });
      for (let left = tasks.length - this.#given; left > 0; left--) await this.#takeTurn({ action: 'push' });
      do await this.#takeTurn({ action: 'complete', n: 0 });
      while (this.#unfinished.size);
      await this.#takeTurn({ action: 'endSource' });
    }
    await this.#takeTurn({ action: 'leave' });
    for (let left = this.#unfinished.size; left > 0; left--) await this.#takeTurn({ action: 'fail', n: 0 });
    return this;
  }

  get limitIsObserved() {
    return this.#limits.observed;
  }

  async #takeTurn(step) {
    this.#step++;
    const before = this.log.length;
    this.#take(step);
    if (this.log.length > before) await settle();
  }

  #take({ action, n }) {
    const task = [...this.#unfinished.values()][n % this.#unfinished.size];
    switch (action) {
      case 'emit':
      case 'complete':
      case 'fail':
        return task?.[action]?.();
      case 'push':
        return this.#source && this.#given < this.#scenario.tasks.length && this.#source.next(this.#nextInput());
      case 'endSource':
      case 'failSource':
        return this.#endSource(action === 'failSource');
      case 'limit':
        if (!this.#limits.observed) return;
        this.#note('limit', undefined, n);
        return this.#limits.next(n);
      case 'failLimit':
        if (!this.#limits.observed) return;
        this.#note('limitFailed');
        return this.#limits.error('limit failed');
      case 'leave':
        this.#note('leave');
        return this.#subscription.unsubscribe();
    }
  }

  #note(type: string, index?: number, value?: unknown) {
    this.log.push({ step: this.#step, type, index, value });
    const count = (this.#counts[type] = (this.#counts[type] ?? -1) + 1);
    for (const { on, nth, step } of this.#scenario.reactions) if (on === type && nth === count) this.#take(step);
  }

  #describeValue(value) {
    if (typeof value === 'string') return value;
    const { input, reason, ...rest } = value;
    return { ...rest, input: this.#inputs.indexOf(input), ...('reason' in value && { reason: describe(reason) }) };
  }

  #feed() {
    const { feed, tasks, sourceFails } = this.#scenario;
    if (feed === 'array') return tasks.map(() => this.#nextInput());
    if (feed === 'iterator') return { [Symbol.iterator]: () => this.#iterator(() => this.#pullNow()) };
    if (feed === 'asyncIterator') return { [Symbol.asyncIterator]: () => this.#iterator(() => this.#pullLater()) };
    return new Observable((subscriber) => {
      this.#note('opened');
      this.#source = subscriber;
      subscriber.add(() => {
        this.#source = undefined;
        this.#note('released');
      });
      if (feed !== 'burst') return;
      while (this.#source && this.#given < tasks.length) subscriber.next(this.#nextInput());
      this.#endSource(sourceFails);
    });
  }

  #iterator(pull) {
    return {
      next: () => (this.#note('pull'), pull()),
      return: () => {
        this.#source = undefined;
        this.#note('released');
        return { done: true };
      },
    };
  }

  #pullNow() {
    if (this.#given < this.#scenario.tasks.length) return { value: this.#nextInput() };
    this.#note('sourceEnded', this.#given, this.#scenario.sourceFails ? 'source failed' : undefined);
    if (this.#scenario.sourceFails) throw 'source failed';
    return { done: true };
  }

  #pullLater() {
    const { promise, resolve, reject } = deferred();
    const once = (answer) => (value?) => {
      this.#source = undefined;
      answer(value);
    };
    this.#source = {
      next: once((value) => resolve({ value })),
      complete: once(() => resolve({ done: true })),
      error: once(reject),
    };
    return promise;
  }

  #endSource(fails: boolean) {
    const source = this.#source;
    if (!source) return;
    this.#source = undefined;
    this.#note('sourceEnded', this.#given, fails ? 'source failed' : undefined);
    if (fails) source.error('source failed');
    else source.complete();
  }

  #nextInput() {
    const { form, tasks } = this.#scenario;
    const index = this.#given++;
    this.#note('input', index);
    if (form === 'project') return (this.#inputs[index] = `input ${index}`);
    if (tasks[index].kind === 'eager') return (this.#inputs[index] = this.#promise(index));
    return (this.#inputs[index] = (context) => this.#start(index, context));
  }

  #start(index: number, context) {
    const { kind, readsSignal } = this.#scenario.tasks[index];
    this.contexts.set(index, context);
    if (readsSignal) context.signal.addEventListener('abort', () => this.#note('abort', index));
    this.#note('start', index);
    if (kind === 'observable') return this.#observable(index);
    if (kind !== 'throwing') return this.#promise(index, kind === 'abortable' ? context.signal : undefined);
    this.#note('ended', index, `failure ${index}`);
    throw `failure ${index}`;
  }

  #observable(index: number) {
    return new Observable((subscriber) => {
      let count = 0;
      const end = (error?: string) => {
        this.#unfinished.delete(index);
        this.#note('ended', index, error);
        if (error) subscriber.error(error);
        else subscriber.complete();
      };
      const emit = () => {
        const value = `${index}.${count++}`;
        this.#note('emitted', index, value);
        subscriber.next(value);
      };
      this.#unfinished.set(index, { emit, complete: () => end(), fail: () => end(`failure ${index}`) });
      this.#note('subscribed', index);
      subscriber.add(() => {
        this.#unfinished.delete(index);
        this.#note('tearingDown', index);
        this.#note('teardown', index);
      });
      const plan = this.#scenario.tasks[index];
      for (let i = 0; i < plan.values; i++) this.#unfinished.get(index)?.emit();
      this.#unfinished.get(index)?.[plan.end]?.();
    });
  }

  #promise(index: number, signal?: AbortSignal) {
    const { promise, resolve, reject } = deferred();
    // A promise that the operator is never given is not its to handle.
    promise.catch(() => {});
    const end = (error?: string) => {
      this.#unfinished.delete(index);
      if (!error) this.#note('emitted', index, `${index}.0`);
      this.#note('ended', index, error);
      if (error) reject(error);
      else resolve(`${index}.0`);
    };
    const abort = () => this.#unfinished.delete(index) && reject(signal!.reason);
    this.#unfinished.set(index, { complete: () => end(), fail: () => end(`failure ${index}`) });
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.#unfinished.get(index)?.[this.#scenario.tasks[index].end]?.();
    return promise;
  }
}

const describe = (error) => error.name ?? error;
