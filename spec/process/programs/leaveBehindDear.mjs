import { EMPTY, VirtualTimeScheduler } from 'rxjs';
import { rateLimit, RateLimiter } from 'rxjs-steady';

// Calls come and go behind one that waits for 200,000 starts to lapse. In linear time each, this would take minutes.
const COUNT = 200_000;
const scheduler = new VirtualTimeScheduler();
const limiter = new RateLimiter({ rate: { limit: COUNT, interval: 3_600_000 }, scheduler });
const cheap = EMPTY.pipe(rateLimit(limiter));
for (; scheduler.frame < COUNT; scheduler.frame++) cheap.subscribe();
EMPTY.pipe(rateLimit(limiter, { cost: COUNT })).subscribe();
for (const waiting of Array.from({ length: COUNT }, () => cheap.subscribe())) waiting.unsubscribe();
console.log(limiter.snapshot().queued);
