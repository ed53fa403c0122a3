import { noop, type SchedulerLike, type Subscription } from 'rxjs';
import { BodyReader, ERROR_BODY_BYTES, ERROR_BODY_MS } from '../engines/http/BodyReader';
import { cloneOf } from '../engines/http/cloneOf';
import { parseErrorBody } from '../engines/http/parseBody';
import { wait } from '../util/wait';
import type { Outgoing } from './Outgoing';

const GRAPHQL = /graphql|\bgql\b/i;
const STREAM_TYPE = /event-stream|multipart|ndjson|jsonl|json-seq/i;
/** How a 200 begins that cannot be a refusal: with anything but an object, or with its data. */
const PLAIN_SUCCESS = /^\s*([^\s{]|\{\s*"data"\s*:\s*[[{])/;

/** Whether a response's body may say more than its status does. */
export function isWorthPeeking({ origin, path }: Outgoing, response: Response): boolean {
  const { status, headers } = response;
  if (status < 400 && status !== 200) return false;
  const type = headers.get('content-type') ?? '';
  if (status === 200 && !GRAPHQL.test(`${origin}${path} ${type}`)) return false;
  // The clone of a Node stream, as node-fetch gives, stalls when the original is not read.
  return !STREAM_TYPE.test(type) && !!response.body?.getReader && !response.bodyUsed;
}

/**
 * What can be read of a copy of a body in bounded time and memory, parsed where it is JSON. A body that fails is no
 * error here, but its reader's.
 *
 * @param until - It lets go of the copy when this is unsubscribed.
 */
export async function peek(
  { signal }: Outgoing,
  response: Response,
  scheduler: SchedulerLike,
  until: Subscription,
): Promise<unknown> {
  const reader = new BodyReader(cloneOf(response));
  const stop = (): void => reader.cancel();
  if (signal) ignoreCancelByAbort(response.body!, signal);
  until.add(stop);
  until.add(wait(scheduler, ERROR_BODY_MS, stop));
  await reader.read(0).catch(noop);
  if (response.ok && PLAIN_SUCCESS.test(new TextDecoder().decode(reader.bytes().subarray(0, 64)))) return null;
  const isWhole = await reader.read(ERROR_BODY_BYTES).catch(noop);
  return parseErrorBody(reader.bytes().subarray(0, ERROR_BODY_BYTES), response.headers, !isWhole);
}

/**
 * On an abort, Node's `fetch` fails the connection's stream, and also cancels an unread body with the reason. After a
 * clone, that cancel ends the body as if it were whole, and is an unhandled rejection. So this one stream ignores it.
 */
function ignoreCancelByAbort(body: ReadableStream, signal: AbortSignal): void {
  const cancel = body.cancel.bind(body);
  const value = (reason: unknown): Promise<void> =>
    signal.aborted && reason !== undefined ? Promise.resolve() : cancel(reason);
  Reflect.defineProperty(body, 'cancel', { value, configurable: true, writable: true });
}
