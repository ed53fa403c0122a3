import type { VirtualClock } from '../gauntlet/VirtualClock';
import type { Answer, Api } from './Api';
import type { Reply } from './Model';

/** A request takes from one to two times this many ms to reach the server, so requests can overtake each other. */
const ONE_WAY = 15;

export const urlOf = (input: number): string => `https://api.invalid/items/${input}`;

const inputOf = (url: string): number => Number(url.slice(url.lastIndexOf('/') + 1));

/** @param now - The server's time since 1970 in ms. */
function toResponse({ status, headers: fields = {}, body }: Reply, now: number): Response {
  const isText = typeof body === 'string';
  const headers = [
    ['date', new Date(now).toUTCString()],
    ['content-type', isText ? 'text/plain' : 'application/json'],
    ...Object.entries(fields),
  ].map(([name, value]): [string, string] => [`${name}`, `${value}`]);
  return new Response(isText ? body : JSON.stringify(body), { status, headers });
}

/** A `fetch` that a model answers in virtual time. It opens no connection. `onAnswer` hears each answer as it arrives. */
export function fakeFetch(
  api: Api,
  clock: VirtualClock,
  random: () => number,
  onAnswer: (answer: Answer) => void,
): typeof fetch {
  return (url, init) =>
    new Promise((resolve, reject) => {
      const input = inputOf(url instanceof Request ? url.url : url.toString());
      const sentAt = clock.elapsed;
      const oneWay = ONE_WAY * (1 + random());
      let task = clock.after(oneWay, () => {
        const answer = api.answer(input, sentAt, clock.elapsed);
        const response = toResponse(answer, clock.now());
        task = clock.after(answer.kind === 'success' ? api.latencies[input]! - oneWay : oneWay, () => {
          onAnswer(answer);
          resolve(response);
        });
      });
      init?.signal?.addEventListener('abort', () => {
        clock.cancel(task);
        reject(init.signal!.reason as Error);
      });
    });
}
