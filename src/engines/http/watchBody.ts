import { noop } from 'rxjs';

type Method = (...args: unknown[]) => unknown;

const WHOLE_READS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

/**
 * Calls `onEnd` once someone else has read the body to its end. A locked body looks the same whether it was finished or
 * dropped half-way, so the ways of locking it are watched, on this one response.
 */
export function watchBody(response: Response, onEnd: () => void): void {
  for (const name of WHOLE_READS) watch(response, name, (whole) => void Promise.resolve(whole).then(onEnd, noop));
  watch(response.body, 'getReader', (reader) => void (reader as ReadableStreamGenericReader).closed?.then(onEnd, noop));
}

function watch(owner: object | null, name: string, onResult: (result: unknown) => void): void {
  const method = (owner as Record<string, Method> | null)?.[name];
  if (!method) return;
  const watched: Method = (...args) => {
    const result = method.apply(owner, args);
    onResult(result);
    return result;
  };
  Reflect.defineProperty(owner!, name, { value: watched, configurable: true, writable: true });
}
