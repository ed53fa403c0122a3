import { serveLocally } from './serveLocally.mts';

export const LIMIT = { perSecond: 100, burst: 10 };
export const OUTAGE = { after: 200, ms: 1500 };
const LATENCY = 30;

/** Answers a bare 429 to requests beyond its limit. After some have been served, it answers 503 for a while. */
export function serveWithLimit(): ReturnType<typeof serveLocally> {
  let tokens = LIMIT.burst;
  let filledAt = performance.now();
  let served = 0;
  let downUntil = 0;

  return serveLocally((path) => {
    const now = performance.now();
    tokens = Math.min(LIMIT.burst, tokens + ((now - filledAt) / 1000) * LIMIT.perSecond);
    filledAt = now;
    if (now < downUntil) return { ms: 0, status: 503, body: { error: 'unavailable' } };
    if (tokens < 1) return { ms: 0, status: 429, body: { error: 'too fast' } };
    tokens--;
    if (++served === OUTAGE.after) downUntil = now + OUTAGE.ms;
    return { ms: LATENCY, status: 200, body: { path } };
  });
}
