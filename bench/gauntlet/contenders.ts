import { identity, pipe, type MonoTypeOperatorFunction, type SchedulerLike } from 'rxjs';
import { circuitBreak, CircuitBreaker, Pacer, retryBackoff, steady } from 'rxjs-steady';

export interface Client {
  /** What each of its requests is piped through. */
  readonly protect: MonoTypeOperatorFunction<unknown>;
  /** It takes the place of `protect` where requests name their routes. */
  readonly protectRoute?: (route: string) => MonoTypeOperatorFunction<unknown>;
  readonly snapshot?: () => object;
}

/** Makes one client. Its time and chance are the play's, or the platform's if it is given none. */
export type Contender = (world: { scheduler?: SchedulerLike; random?: () => number }) => Client;

export const unprotected: Contender = () => ({ protect: identity });

export const withSteady: Contender = (world) => {
  const pacer = new Pacer(world);
  return {
    protect: steady(pacer),
    protectRoute: (route) => steady(pacer, { route }),
    snapshot: () => pacer.snapshot(),
  };
};

export const withRetry: Contender = (world) => ({ protect: retryBackoff(world) });

export const withBreakerAndRetry: Contender = (world) => {
  const breaker = new CircuitBreaker({ scheduler: world.scheduler });
  return { protect: pipe(circuitBreak(breaker), retryBackoff(world)), snapshot: () => breaker.snapshot() };
};
