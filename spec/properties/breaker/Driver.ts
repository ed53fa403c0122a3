import { Observable, type Subscription } from 'rxjs';
import { circuitBreak, CircuitBreaker, CircuitOpenError } from 'rxjs-steady';
import { Clock } from '../Clock';
import { THROTTLE_MS } from './scenarios';

const ERRORS = {
  fail: { status: 503 },
  throttle: { status: 429, headers: new Headers({ 'retry-after': String(THROTTLE_MS / 1000) }) },
  notFound: { status: 404 },
};

/** Takes the model's commands, and gives them to a real breaker. */
export class Driver {
  readonly clock = new Clock();
  readonly breaker: CircuitBreaker;
  calls = [];
  watched?: string[];
  #watching?: Subscription;

  constructor({ resetTimeout, grows, ...options }) {
    this.breaker = new CircuitBreaker({
      ...options,
      resetTimeout: grows ? (times) => resetTimeout * times : resetTimeout,
      scheduler: this.clock,
    });
    // The tenths of a window may begin at any time. A first reading at 0 lines them up with the model's.
    this.breaker.snapshot();
  }

  call({ waits, picky, atOnce }) {
    const call = { id: this.calls.length, status: 'waiting', heard: [] };
    this.calls.push(call);
    const source = new Observable((subscriber) => {
      Object.assign(call, { status: 'running', subscriber, admittedAt: this.clock.elapsed });
      if (atOnce) this.progress(call.id, atOnce);
    });
    const hear = (action) => call.heard.push({ action, state: this.breaker.state });
    const options = { whenOpen: waits ? 'wait' : 'fail', isSuccess: picky ? (value) => value === 'match' : undefined };
    call.subscription = source.pipe(circuitBreak(this.breaker, options)).subscribe({
      next: hear,
      complete: () => hear('complete'),
      error: (error) => {
        if (!(error instanceof CircuitOpenError)) return hear(error.action);
        call.status = 'refused';
        call.heard.push({ refusedFor: error.retryAfter, cause: error.cause?.id });
      },
    });
  }

  progress(id, action) {
    const call = this.calls[id];
    if (action === 'match' || action === 'other') return call.subscriber.next(action);
    call.status = action === 'cancel' ? 'cancelled' : 'ended';
    if (action === 'cancel') call.subscription.unsubscribe();
    else if (action === 'complete') call.subscriber.complete();
    else call.subscriber.error({ ...ERRORS[action], action, id });
  }

  wait(ms) {
    this.clock.advance(ms);
  }

  /** A breaker can only allow for a jump that it sees by itself, with no time passing around it. */
  setClockBack() {
    this.breaker.snapshot();
    this.clock.setBack(60_000);
    this.breaker.snapshot();
  }

  isolate() {
    this.breaker.isolate();
  }

  reset() {
    this.breaker.reset();
  }

  watch() {
    if (this.watched) return;
    this.watched = [];
    this.#watching = this.breaker.state$.subscribe((state) => this.watched!.push(state));
  }

  unwatch() {
    this.#watching?.unsubscribe();
    this.watched = undefined;
  }
}
