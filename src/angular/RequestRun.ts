import { HttpErrorResponse, HttpEventType, type HttpEvent } from '@angular/common/http';
import {
  catchError,
  defer,
  EMPTY,
  Observable,
  of,
  Subject,
  take,
  takeUntil,
  throwError,
  type MonoTypeOperatorFunction,
  type Observer,
  type Subscriber,
  type Subscription,
} from 'rxjs';
import { CircuitOpenError, QueueOverflowError, steady, type SteadyOptions } from 'rxjs-steady';
import { isIdempotent } from '../util/isIdempotent';
import type { Chain } from './Chain';
import { checkedAs } from './check';
import type { Origin } from './Origin';
import { serverErrorIn, type ServerError } from './serverErrorIn';

type Event = HttpEvent<unknown>;
type Options = SteadyOptions<Event>;

/**
 * One subscription to one request, over all its attempts. They go through the pacer until the request leaves it, which
 * tells the pacer nothing. From then on, an attempt that is running answers the subscriber directly, and none follows.
 */
export class RequestRun {
  readonly #subscriber: Subscriber<Event>;
  readonly #chain: Chain;
  readonly #origin: Origin;
  readonly #ticket: number;
  readonly #options: Options;
  readonly #left = new Subject<void>();
  #isStarting = true;
  #hasLeft = false;
  #isRunning = false;
  /** How the last attempt ended, in a form that can be played again. */
  #outcome: Observable<Event> | undefined;
  /** It runs from its first failure. */
  #deadline: Subscription | undefined;
  #isLate = false;

  constructor(subscriber: Subscriber<Event>, chain: Chain, origin: Origin, options: Options) {
    this.#subscriber = subscriber;
    this.#chain = chain;
    this.#origin = origin;
    this.#ticket = origin.deadlines.nextTicket();
    // An `HttpErrorResponse` does not name its method, so `steady` could not tell a POST by itself.
    const { idempotent = isIdempotent(chain.request.method, chain.request.headers) } = options;
    this.#options = { ...options, idempotent };
  }

  /** @param isCached - Whether a cache should answer it. Then the pacer hears of it only if it fails after all. */
  start(isCached: boolean): void {
    const subscriber = this.#subscriber;
    subscriber.add(() => this.#leave());
    const pace = this.#steady();
    const { cost = 1 } = this.#options;
    const unpaced$ = new Observable<Event>((listener) => void this.#attempt(listener));
    const attempt$ = new Observable<Event>((pacer) => {
      if (this.#attempt(pacer)) this.#origin.pacer.pacerGate().ceilings.refund(cost);
    });
    const afterFailure = (error: unknown): Observable<Event> => {
      const failures = [throwError(() => error)];
      return defer(() => failures.pop() ?? attempt$).pipe(pace);
    };
    const events$ = isCached ? unpaced$.pipe(catchError(afterFailure)) : attempt$.pipe(pace);
    events$.pipe(takeUntil(this.#left)).subscribe({
      next: (event) => {
        if (this.#deadline && isResponse(event)) this.#origin.deadlines.onRecovery(this.#ticket);
        subscriber.next(event);
      },
      error: (error: unknown) => (isTurnedAway(error) ? this.#end(this.#unsent(error)) : subscriber.error(error)),
      complete: () => this.#hasLeft || subscriber.complete(),
    });
    this.#isStarting = false;
  }

  /**
   * Its injector has been destroyed, so no later interceptor can run again. A request that waits ends at once.
   * @param isAppGone - Whether the whole application has, in which no one is left to hear of an error.
   */
  onDestroy(isAppGone: boolean): void {
    if (this.#isRunning) this.#leave();
    else if (isAppGone) this.#subscriber.complete();
    else this.#end(this.#unsent(new DOMException('Its injector was destroyed', 'AbortError')));
  }

  #steady(): MonoTypeOperatorFunction<Event> {
    const options = this.#options;
    const { isSuccess = isResponse, onRetry = () => {} } = options;
    const onOurRetry: typeof onRetry = (event) => {
      // A refusal can come as a response, and then this is the first that is known of it.
      if (this.#isLate) return this.#end();
      this.#setDeadline();
      return onRetry(event);
    };
    // One that is no function is left for `steady` to refuse.
    const all = { ...options, isSuccess, onRetry: typeof onRetry === 'function' ? onOurRetry : onRetry };
    return checkedAs('STEADY', () => steady(this.#origin.pacer, all));
  }

  /**
   * Gives whether it is over already, answered by a cache.
   * @param pacer - What `steady` listens to this attempt with.
   */
  #attempt(pacer: Subscriber<Event>): boolean {
    const listener = (): Observer<Event> => (this.#hasLeft ? this.#subscriber : pacer);
    const cancel = new Subject<void>();
    pacer.add(() => {
      if (this.#hasLeft) return this.#subscriber.add(() => cancel.next());
      this.#isRunning = false;
      cancel.next();
    });
    let isSubscribing = true;
    let wasSent = false;
    /** Whether a response came at once with no request sent, and so from a cache. It says nothing of the server. */
    let isFromCache = false;

    this.#isRunning = true;
    const events$ = this.#chain.send(this.#isStarting);
    events$.pipe(takeUntil(cancel)).subscribe({
      next: (event) => {
        wasSent ||= event.type === HttpEventType.Sent;
        if (isResponse(event) && isSubscribing && !wasSent) {
          isFromCache = true;
          return this.#subscriber.next(event);
        }
        if (isResponse(event)) this.#outcome = of(event);
        listener().next(event);
      },
      error: (error: unknown) => {
        this.#outcome = throwError(() => error);
        const found = serverErrorIn(error, wasSent);
        if (this.#hasLeft || this.#isLate || isFromCache || !this.#isForPacer(found, wasSent)) return this.#end();
        pacer.error(error);
        this.#setDeadline();
      },
      complete: () => {
        if (isFromCache) this.#leave();
        listener().complete();
      },
    });
    isSubscribing = false;
    return isFromCache && this.#subscriber.closed;
  }

  /** Whether the pacer is to judge an attempt's error. If not, it is the request's last. */
  #isForPacer(found: ServerError | undefined, wasSent: boolean): boolean {
    if (!found) return this.#origin.judgesEveryError;
    // The refusal of a request that followed a write does not show that the write was not carried out.
    return this.#options.idempotent || !wasSent || !this.#chain.isAnswerToAnother(found);
  }

  #setDeadline(): void {
    if (this.#deadline || this.#subscriber.closed) return;
    const { pacer, deadlines } = this.#origin;
    this.#deadline = deadlines.start().subscribe(() => {
      // A new watcher has the pacer do first what is due at this same time: send the request, or report that it is down.
      pacer.state$.pipe(take(1)).subscribe();
      this.#isLate = true;
      if (!this.#isRunning) this.#end();
    });
    this.#subscriber.add(this.#deadline);
  }

  #leave(): void {
    this.#hasLeft = true;
    this.#left.next();
  }

  /** Ends it as its last attempt ended, if it has had one. */
  #end(otherwise: Observable<Event> = EMPTY): void {
    this.#leave();
    (this.#outcome ?? otherwise).subscribe(this.#subscriber);
  }

  /** Status 0 is Angular's word for "no response". */
  #unsent(error: Error): Observable<never> {
    const url = this.#chain.request.urlWithParams;
    return throwError(() => new HttpErrorResponse({ error, url, status: 0, statusText: error.message }));
  }
}

/** Every attempt begins with a `Sent` event, and may report progress and still fail. */
function isResponse(event: Event): boolean {
  return event.type === HttpEventType.Response;
}

function isTurnedAway(error: unknown): error is Error {
  return error instanceof CircuitOpenError || error instanceof QueueOverflowError;
}
