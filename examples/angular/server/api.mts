import type { ChapterText } from './book.mts';
import { planAnswer } from './faults.mts';
import { createRateLimit } from './rateLimit.mts';
import { json, problem, type Reply } from './reply.mts';
import { designStamp, STAMP_COUNT } from './stamps.mts';

/** Resolves when it is time to answer. `signal` aborts if the client hangs up first. */
export type Wait = (request: { method: string; url: URL; ms: number; signal: AbortSignal }) => Promise<void>;

interface Resource {
  allow: 'GET' | 'POST';
  usualMs: number;
  answer(): unknown;
}

/** `GET /api/chapters/1`, `GET /api/chapters/1/note` and `POST /api/chapters/1/likes`. */
const CHAPTER_ROUTE = /^\/api\/chapters\/([1-9]\d*)(?:\/(note|likes))?$/;
const STAMP_ROUTE = /^\/api\/stamps\/([1-9]\d*)$/;
/** Uneven, so that the chapters arrive out of order. */
const USUAL_MS = [900, 700, 600, 800, 1100, 700, 900, 600];

export function createApi(book: readonly ChapterText[], wait: Wait) {
  const likes = new Map<number, number>();
  const admit = createRateLimit();

  function findChapter(path: string): Resource | undefined {
    const [, digits, part] = CHAPTER_ROUTE.exec(path) ?? [];
    const number = Number(digits);
    const chapter = book[number - 1];
    if (!chapter) return undefined;

    const { title, text, note } = chapter;
    const usualMs = USUAL_MS[(number - 1) % USUAL_MS.length]!;
    if (part === 'likes') return { allow: 'POST', usualMs, answer: () => ({ likes: like(number) }) };
    return { allow: 'GET', usualMs, answer: () => (part === 'note' ? { note } : { title, text }) };
  }

  function like(number: number): number {
    const count = (likes.get(number) ?? 0) + 1;
    likes.set(number, count);
    return count;
  }

  return async (method: string, url: URL, signal: AbortSignal): Promise<Reply> => {
    const resource = findChapter(url.pathname) ?? findStamp(url.pathname) ?? findWeather(url.pathname);
    if (!resource) return problem(404, 'No such chapter or stamp.');

    const { allow, usualMs, answer } = resource;
    if (method !== allow) return problem(405, `Use ${allow}.`, { allow });

    const plan = planAnswer(url.searchParams, usualMs);
    if (!plan) return problem(400, 'The fault or the attempt is not valid.');

    // No header tells the limit or the wait, so the client has to find the pace.
    if (url.searchParams.get('limited') === 'true' && !admit()) return problem(429, 'Too many requests.');

    await wait({ method, url, ms: plan.ms, signal });
    return plan.failure ?? json(200, answer());
  };
}

function findWeather(path: string): Resource | undefined {
  const answer = () => ({ forecast: 'Snow on the pass, clearing by noon.' });
  return path === '/api/weather' ? { allow: 'GET', usualMs: 200, answer } : undefined;
}

function findStamp(path: string): Resource | undefined {
  const number = Number(STAMP_ROUTE.exec(path)?.[1]);
  return number <= STAMP_COUNT ? { allow: 'GET', usualMs: 80, answer: () => designStamp(number) } : undefined;
}
