import { isWrite } from '../../failures/isWrite';
import type { SentRequest } from './chain';

/** The most writes and signals that are kept, since one attempt may poll for ever. */
const MOST_KEPT = 16;

/** The requests of one attempt. */
export class RequestLog {
  /** The latest request to be sent or found refused, which the attempt's outcome is taken to come from. */
  last: SentRequest | undefined;
  #stray: SentRequest | undefined;
  #writes: SentRequest[] = [];
  #hasLostCount = false;
  /** Those that have a signal. One that has given a value is done with, and is dropped when another comes. */
  #signalled: SentRequest[] = [];

  hear(request: SentRequest, isPiped: boolean): void {
    const { method, signal } = request;
    if (!isPiped) {
      if (isWrite(method)) this.#stray = request;
      return;
    }
    this.last = request;
    if (this.hasSignals) this.#signalled = this.#signalled.filter(({ value }) => value === undefined).slice(-MOST_KEPT);
    if (signal) this.#signalled.push(request);
    if (!isWrite(method) || this.#hasLostCount) return;
    this.#writes = [...this.#writes.filter((write) => write !== request && mayBeDone(write)), request];
    this.#hasLostCount = this.#writes.length > MOST_KEPT;
  }

  /** A write that began with the attempt but is not known to be a part of it. It counts if no request is. */
  get stray(): SentRequest | undefined {
    return this.last ? undefined : this.#stray;
  }

  get hasSignals(): boolean {
    return this.#signalled.length > 0;
  }

  /**
   * The signals whose abort should end the wait for the next attempt. It is read once the attempt has been torn down,
   * since a signal that is aborted by then may have been that attempt's alone.
   */
  liveSignals(): AbortSignal[] {
    return this.#signalled.map(({ signal }) => signal!).filter(({ aborted }) => !aborted);
  }

  /**
   * Whether another attempt could repeat a write of which an error says nothing.
   * @param speaksForLast - Whether the error is known to tell what became of the last request.
   */
  hidesWrite(error: unknown, speaksForLast = false): boolean {
    const { stray, last = stray } = this;
    // A stray write that has succeeded may be the shared request for a token, which must not stop a refused call.
    const writes = stray && !(stray.response && !stray.error) ? [stray] : this.#writes;
    const isExplained = speaksForLast || (!!error && last?.error === error);
    return this.#hasLostCount || writes.some((write) => mayBeDone(write, write === last && isExplained));
  }
}

/** A server may carry a write out and then redirect to its result, so a refusal after a redirect proves nothing. */
function mayBeDone({ mayBeCarriedOut, response }: SentRequest, isExplained = false): boolean {
  return !!response?.redirected || (mayBeCarriedOut && !isExplained);
}
