import { withSignal } from '../engines/link/signals';
import { PacerGroup } from '../policies/PacerGroup';
import { answerOf } from '../util/callbacks';
import { isIdempotent } from '../util/isIdempotent';
import { FetchCall } from './FetchCall';
import { Outgoing } from './Outgoing';
import { toFetchSettings, type FetchSettings, type SteadyFetchOptions } from './steadyFetchOptions';

/**
 * Makes a `fetch` that goes through `steady`: it keeps to the server's quota, waits out refusals and outages, and sends
 * a failed request again where that is safe. It is for any SDK that takes a `fetch`, and for code that uses `await`.
 *
 * Like `fetch`, it resolves with the last `Response` whatever its status, with the body unread. It rejects with the
 * signal's reason, the network's last error, or a `CircuitOpenError` for a request that was never sent.
 *
 * @param options - The options, or a function that gives them for each request.
 *
 * @example
 * const openai = new OpenAI({ fetch: steadyFetch({ idempotent: true }), maxRetries: 0 });
 *
 * @see {@link steady} and {@link Pacer}
 */
export function steadyFetch(
  options:
    | SteadyFetchOptions
    | ((request: { url: string; method: string; headers: Headers }) => SteadyFetchOptions | undefined) = {},
): (input: string | URL | Request, init?: RequestInit) => Promise<Response> {
  const settingsFor = toSettingsFor(options);
  const origins = new PacerGroup();
  // If this function is made the global `fetch`, it must not call itself.
  const earlierFetch = globalThis.fetch;

  const pacedFetch: ReturnType<typeof steadyFetch> = async (input, init) => {
    const request = new Outgoing(input, init);
    const { pacer, call, timeout, fetch: ownFetch } = settingsFor(request);
    const fetch = ownFetch ?? (globalThis.fetch === pacedFetch ? earlierFetch : globalThis.fetch);
    if (request.isLocal) return request.send(fetch, request.signal);

    const gate = (pacer ?? origins.get(request.origin)).pacerGate();
    const { method, path } = request;
    const settings = {
      ...call,
      route: call.route ?? `${method} ${path}`,
      idempotent: call.idempotent ?? isIdempotent(method, { get: (name) => request.headers.get(name) }),
    };
    return new Promise((resolve, reject) => {
      const attempts = new FetchCall(request, { fetch, timeout, scheduler: gate.scheduler });
      withSignal<Response>(request.signal, (subscriber) => gate.enter(attempts.source, subscriber, settings)).subscribe(
        {
          next: resolve,
          error: (error: Error) => {
            const response = attempts.takeResponseFor(error);
            return response ? resolve(response) : reject(error);
          },
        },
      );
    });
  };
  return pacedFetch;
}

function toSettingsFor(options: Parameters<typeof steadyFetch>[0]): (request: Outgoing) => FetchSettings {
  if (typeof options === 'function') {
    return ({ url, method, headers }) =>
      toFetchSettings(answerOf('steadyFetch', 'options', options({ url, method, headers })));
  }
  const settings = toFetchSettings(options);
  return () => settings;
}
