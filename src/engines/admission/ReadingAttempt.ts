import type { Observable } from 'rxjs';
import { setSubscribing, type SentRequest } from '../link/chain';
import { outcomeOfCompletion, outcomeOfError, outcomeOfValue, type Outcome } from '../link/Outcome';
import { RequestLog } from '../link/RequestLog';
import { SeatedAttempt } from './SeatedAttempt';

/** An attempt that hears of the requests inside it, and may fail by an answer as well as by an error. */
export abstract class ReadingAttempt extends SeatedAttempt<unknown> {
  /** Absent until it has heard of one. */
  protected requests: RequestLog | undefined;
  /** The answer that it has taken for a failure. */
  private answer: Outcome | undefined;

  /** Gives the time since 1970 in ms. */
  protected abstract readonly wallClock: () => number;
  /** Whether an answer is held back as a failure. If not, it is a success. It throws what users' callbacks throw. */
  protected abstract rejects(answer: Outcome): boolean;
  /** It has failed before any value that counts. It must end the call, or see to another attempt. */
  protected abstract onFailure(outcome: Outcome): void;

  steadyHear(request: SentRequest, isPiped: boolean): void {
    if (!this.hasValue) (this.requests ??= new RequestLog()).hear(request, isPiped);
  }

  override start(source: Observable<unknown>): void {
    const outer = setSubscribing(this);
    try {
      super.start(source);
    } finally {
      setSubscribing(outer);
    }
  }

  override next(value: unknown): void {
    const answer = this.isUndecided && outcomeOfValue(value, this.requests, this.wallClock);
    if (!answer || !this.failsBy(answer)) super.next(value);
  }

  override complete(): void {
    const answer = this.isUndecided && outcomeOfCompletion(this.requests, this.wallClock);
    if (!answer || !this.failsBy(answer)) super.complete();
  }

  protected override afterError(error: unknown): void {
    if (this.hasValue) super.afterError(error);
    else this.onFailure(this.answer ?? outcomeOfError(error, this.requests, this.wallClock));
  }

  private get isUndecided(): boolean {
    return !this.hasValue && !this.closed;
  }

  private failsBy(answer: Outcome): boolean {
    if (answer.isRedirected && this.settings.idempotent === false) return false;
    try {
      if (!this.rejects(answer)) return false;
    } catch (thrown) {
      this.subscriber.error(thrown);
    }
    if (this.closed) answer.discard?.();
    this.answer = answer;
    this.error(answer.error);
    return true;
  }
}
