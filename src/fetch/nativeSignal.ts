import { refuse } from '../util/check';
import { noteOn } from '../util/noteOn';

/**
 * The platform's own signal for one that may be a polyfill's, as grammY's is. A polyfill's has no reason, and `fetch`
 * may refuse it. Each gets one twin, however many requests share it.
 */
export function nativeSignal(signal: AbortSignal): AbortSignal {
  if ((signal as unknown) instanceof AbortSignal) return signal;
  if (typeof signal.addEventListener !== 'function') refuse('steadyFetch', 'signal', 'an AbortSignal', signal);
  return noteOn(signal, 'twin', () => {
    const controller = new AbortController();
    const abort = (): void => controller.abort(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    return controller.signal;
  });
}
