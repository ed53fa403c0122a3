import { noteOn } from './noteOn';
import { runDetached } from './subscribers';

interface Listeners {
  readonly all: Set<() => void>;
  readonly callAll: () => void;
}

/**
 * Calls `listener` when the signal aborts, and gives a function that stops listening.
 *
 * All requests on a signal share one event listener, since Node warns of a leak at the eleventh. `AbortSignal.any`
 * would need none, but on Node 20 it does leak under a signal that lives long.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const { all, callAll } = noteOn(signal, 'listeners', createListeners);
  if (!all.size) signal.addEventListener('abort', callAll);
  all.add(listener);
  return () => {
    all.delete(listener);
    if (!all.size) signal.removeEventListener('abort', callAll);
  };
}

function createListeners(): Listeners {
  const all = new Set<() => void>();
  return { all, callAll: () => all.forEach(runDetached) };
}
