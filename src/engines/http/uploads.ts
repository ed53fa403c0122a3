import { noteOn } from '../../util/noteOn';
import { cloneOf } from './cloneOf';

const COMPARED_BYTES = 1024;

/** A body that cannot simply be handed to `fetch` again for each attempt. */
export interface Upload {
  /** The body for one attempt. It fails where that would be less than the whole. */
  open(): unknown;
  /** Is told how an attempt failed. */
  onFailure?(error: unknown): void;
}

/** It is kept with the body and not with the request, which `defer` makes anew for each attempt. */
interface History {
  /** How the body began when it was first sent. */
  start?: unknown;
  failure?: { readonly cause: unknown };
}

interface StreamShape extends Partial<AsyncIterable<unknown>> {
  getReader?: unknown;
  pipe?: unknown;
  next?: unknown;
}

/** True for a web stream, a Node stream, and any async iterable. */
export function isStreamed(body: unknown): body is StreamShape {
  const { getReader, pipe, [Symbol.asyncIterator]: iterate } = Object(body) as StreamShape;
  return [getReader, pipe, iterate].some((member) => typeof member === 'function');
}

/** The body of a `Request` that was given as `init`. */
export function copiedUpload(request: Request): Upload {
  return { open: () => cloneOf(request).arrayBuffer() };
}

/** Sent again, a stream or iterator would give only what is left of it, and the server would take that for the whole. */
export function streamedUpload(fn: string, body: StreamShape): Upload {
  const history = noteOn<History>(body, 'upload', () => ({}));
  const checkStart = (start: unknown): void => {
    if (start === (history.start ??= start)) return;
    const advice = 'To retry, use a string or a Blob, or make the stream inside defer';
    throw new TypeError(`${fn}: body is a stream that has been sent already. ${advice}`, history.failure);
  };
  return {
    open: () => {
      if (!(body.getReader ?? body.pipe ?? body.next)) return restart(body as AsyncIterable<unknown>, checkStart);
      checkStart(Symbol()); // A stream or an iterator never begins at the same place twice.
      return body;
    },
    onFailure: (cause) => (history.failure ??= { cause }),
  };
}

/** Any other iterable should start afresh. One that only wraps a stream gives itself away by starting otherwise. */
async function restart(body: AsyncIterable<unknown>, checkStart: (start: string) => void): Promise<unknown> {
  const rest = body[Symbol.asyncIterator]();
  const first = await rest.next();
  checkStart(String((first.value as Partial<Uint8Array> | undefined)?.slice?.(0, COMPARED_BYTES) ?? first.done));
  return (async function* () {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  })();
}
