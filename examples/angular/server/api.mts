import type { ChapterText } from './book.mts';
import { planAnswer } from './faults.mts';
import { json, problem, type Reply } from './reply.mts';

/** Resolves when it is time to answer. `signal` aborts if the client hangs up first. */
export type Wait = (request: { method: string; url: URL; ms: number; signal: AbortSignal }) => Promise<void>;

/** `GET /api/chapters/1`, `GET /api/chapters/1/note` and `POST /api/chapters/1/likes`. */
const ROUTE = /^\/api\/chapters\/([1-9]\d*)(?:\/(note|likes))?$/;
/** Uneven, so that the chapters arrive out of order. */
const USUAL_MS = [900, 700, 600, 800, 1100, 700, 900, 600];

export function createApi(book: readonly ChapterText[], wait: Wait) {
  const likes = new Map<number, number>();

  return async (method: string, url: URL, signal: AbortSignal): Promise<Reply> => {
    const [, digits, part] = ROUTE.exec(url.pathname) ?? [];
    const number = Number(digits);
    const chapter = book[number - 1];
    if (!chapter) return problem(404, 'No such chapter.');

    const allow = part === 'likes' ? 'POST' : 'GET';
    if (method !== allow) return problem(405, `Use ${allow}.`, { allow });

    const plan = planAnswer(url.searchParams, USUAL_MS[(number - 1) % USUAL_MS.length]!);
    if (!plan) return problem(400, 'The fault or the attempt is not valid.');

    await wait({ method, url, ms: plan.ms, signal });
    if (plan.failure) return plan.failure;
    if (part === 'note') return json(200, { note: chapter.note });
    if (part === 'likes') {
      likes.set(number, (likes.get(number) ?? 0) + 1);
      return json(200, { likes: likes.get(number) });
    }
    return json(200, { title: chapter.title, text: chapter.text });
  };
}
