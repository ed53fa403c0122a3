import {
  HttpErrorResponse,
  HttpEventType,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
} from '@angular/common/http';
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
import { checkedAs } from './check';
import { isAboutServer } from './isAboutServer';
import type { Origin } from './Origin';
import { snapshotOf } from './snapshotOf';

type Event = HttpEvent<unknown>;

/**
 * One subscription to one request, over all its attempts. They go through the pacer until the request leaves it, which
 * tells the pacer nothing. From then on, an attempt that is running answers the subscriber directly, and none follows.
 */
export class RequestRun {
  readonly #subscriber: Subscriber<Event>;
  readonly #request: HttpRequest<unknown>;
  readonly #origin: Origin;
  readonly #ticket: number;
  readonly #chain$: Observable<Event>;
  readonly #left = new Subject<void>();
  #hasLeft = false;
  #isRunning = false;
  /** How the last attempt ended, in a form that can be played again. */
  #outcome: Observable<Event> | undefined;
  /** It runs from its first failure. */
  #deadline: Subscription | undefined;
  #isLate = false;

  constructor(subscriber: Subscriber<Event>, request: HttpRequest<unknown>, next: HttpHandlerFn, origin: Origin) {
    this.#subscriber = subscriber;
    this.#request = request;
    this.#origin = origin;
    this.#ticket = origin.deadlines.nextTicket();
    const original = snapshotOf(request);
    // With `defer`, a request that has waited gets a fresh token or signature from the interceptors after ours.
    this.#chain$ = defer(() => next(original()));
  }

  /** @param isCached - Whether a cache should answer it. Then the pacer hears of it only if it fails after all. */
  start(options: SteadyOptions<Event>, isCached: boolean): void {
    const pace = this.#steady(options);
    const { cost = 1 } = options;
    const unpaced$ = new Observable<Event>((listener) => void this.#attempt(listener));
    const attempt$ = new Observable<Event>((pacer) => {
      if (this.#attempt(pacer)) this.#origin.pacer.pacerGate().ceilings.refund(cost);
    });
    const afterFailure = (error: unknown): Observable<Event> => {
      const failures = [throwError(() => error)];
      return defer(() => failures.pop() ?? attempt$).pipe(pace);
    };
    const subscriber = this.#subscriber;
    subscriber.add(() => this.#leave());
    const events$ = isCached ? unpaced$.pipe(catchError(afterFailure)) : attempt$.pipe(pace);
    events$.pipe(takeUntil(this.#left)).subscribe({
      next: (event) => {
        if (this.#deadline && isResponse(event)) this.#origin.deadlines.onRecovery(this.#ticket);
        subscriber.next(event);
      },
      error: (error: unknown) => (isTurnedAway(error) ? this.#end(this.#unsent(error)) : subscriber.error(error)),
      complete: () => this.#hasLeft || subscriber.complete(),
    });
  }

  /**
   * Its injector has been destroyed, so no later interceptor can run again. A request that waits ends at once.
   * @param isAppGone - Whether the whole application has, in which no one is left to hear of an error.
   */
  onDestroy(isAppGone: boolean): void {
    if (this.#isRunning || isAppGone) this.#leave();
    if (this.#isRunning) return;
    if (isAppGone) this.#subscriber.complete();
    else this.#end(this.#unsent(new DOMException('Its injector was destroyed', 'AbortError')));
  }

  #steady(options: SteadyOptions<Event>): MonoTypeOperatorFunction<Event> {
    const { method, headers } = this.#request;
    // An `HttpErrorResponse` does not name its method, so `steady` could not tell a POST by itself.
    const { idempotent = isIdempotent(method, headers), isSuccess = isResponse, onRetry = () => {} } = options;
    const onOurRetry: typeof onRetry = (event) => {
      // A refusal can come as a response, and then this is the first that is known of it.
      if (this.#isLate) return this.#end();
      this.#setDeadline();
      return onRetry(event);
    };
    // One that is no function is left for `steady` to refuse.
    const all = { ...options, idempotent, isSuccess, onRetry: typeof onRetry === 'function' ? onOurRetry : onRetry };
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
    this.#chain$.pipe(takeUntil(cancel)).subscribe({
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
        const isJudged = this.#origin.judgesEveryError || isAboutServer(error, wasSent);
        if (this.#hasLeft || this.#isLate || isFromCache || !isJudged) return this.#end();
        pacer.error(error);
        this.#setDeadline();
      },
      complete: () => {
        if (isFromCache && !wasSent) this.#leave();
        listener().complete();
      },
    });
    isSubscribing = false;
    return isFromCache && !wasSent && this.#subscriber.closed;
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
    const url = this.#request.urlWithParams;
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
