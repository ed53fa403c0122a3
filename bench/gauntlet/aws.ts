import { AdaptiveRetryStrategy } from '@smithy/util-retry';
import { defer, firstValueFrom, type Observable } from 'rxjs';
import type { HttpError } from 'rxjs-steady';
import type { Contender } from './contenders';
import { Play, type Log } from './Play';
import type { Scene } from './Scene';
import type { VirtualClock } from './VirtualClock';

const ATTEMPTS = 9;

type Token = Parameters<AdaptiveRetryStrategy['recordSuccess']>[0];
type ErrorInfo = Parameters<AdaptiveRetryStrategy['refreshRetryTokenForRetry']>[1];

/** Sorts a failure as the SDK's retry middleware does. */
function errorInfoOf({ status, headers }: Partial<HttpError>): ErrorInfo {
  const isTransient = status === undefined || [500, 502, 503, 504].includes(status);
  const retryAfter = headers?.get('retry-after');
  return {
    errorType: status === 429 ? 'THROTTLING' : isTransient ? 'TRANSIENT' : 'CLIENT_ERROR',
    ...(retryAfter && { retryAfterHint: new Date(Date.now() + Number(retryAfter) * 1000) }),
  };
}

async function send(strategy: AdaptiveRetryStrategy, request: Observable<unknown>): Promise<unknown> {
  let token = (await strategy.acquireInitialRetryToken('')) as Token;
  for (;;) {
    try {
      const value = await firstValueFrom(request);
      strategy.recordSuccess(token);
      return value;
    } catch (error) {
      // It waits out the backoff itself, and rejects when no retry is left.
      token = (await strategy.refreshRetryTokenForRetry(token, errorInfoOf(error as HttpError))) as Token;
    }
  }
}

/** The SDK takes no clock, so its globals are replaced. Delays are rounded up, or its bucket spins on a fraction. */
function replaceGlobals(clock: VirtualClock, random: () => number): void {
  Date.now = () => clock.now();
  Math.random = random;
  Object.assign(globalThis, { setTimeout: (run: () => void, ms: number) => clock.after(Math.ceil(ms) || 1, run) });
}

/** Plays the AWS SDK's adaptive retry mode. It is built on promises, which must settle between one task and the next. */
export async function playAws(scene: Scene): Promise<Log> {
  const real = { now: Date.now, random: Math.random, setTimeout };
  const contender: Contender = ({ scheduler, random }) => {
    replaceGlobals(scheduler as VirtualClock, random!);
    const strategy = new AdaptiveRetryStrategy(async () => ATTEMPTS);
    return { protect: (request) => defer(() => send(strategy, request)) };
  };
  try {
    const play = new Play(scene, contender);
    do await new Promise((resolve) => process.nextTick(resolve));
    while (play.step());
    return play.log;
  } finally {
    Date.now = real.now;
    Math.random = real.random;
    globalThis.setTimeout = real.setTimeout;
  }
}
