import { pipe } from 'rxjs';
import { circuitBreak, CircuitBreaker, isTransient, Pacer, retryBackoff, steady } from 'rxjs-steady';
import type { Contender } from '../gauntlet/contenders.ts';

/** Makes a contender for one server. `isRefusal` is given if its refusals cannot be told by default. */
export type ClientFor = (isRefusal?: (error: unknown) => boolean) => Contender;

export const steadyFor: ClientFor = (isRefusal) => () => ({ protect: steady(new Pacer({ isRefusal })) });

export const breakerAndRetryFor: ClientFor = (isRefusal) => () => {
  const isFailure = isRefusal && ((error: unknown): boolean => isRefusal(error) || isTransient(error));
  return { protect: pipe(circuitBreak(new CircuitBreaker({ isFailure })), retryBackoff({ shouldRetry: isFailure })) };
};
