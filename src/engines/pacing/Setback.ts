import type { SchedulerLike } from 'rxjs';
import type { Failure } from '../../failures/Failure';
import { readFailure } from '../../failures/readFailure';
import { statedWaitOf, type WaitReader } from '../../failures/statedWaitOf';
import { answerOf } from '../../util/callbacks';
import { checkNumber } from '../../util/check';

/**
 * What a failure says of the server.
 * - `'refusal'`: too fast.
 * - `'unavailable'`: a bare 503, which may be a limit, an outage or noise.
 * - `'unreachable'`: no connection, or a gateway that has none.
 * - `'error'`: nothing to say that the server is at fault, rather than the call.
 */
export type SetbackKind = 'refusal' | 'unavailable' | 'unreachable' | 'error';

/** A failure that another attempt might mend. */
export interface Setback {
  readonly kind: SetbackKind;
  /** In ms, or 0. */
  readonly statedWait: number;
  /** Whether the call may be sent again with no fear of doing its work twice. */
  readonly isSafeToRepeat: boolean;
  /** From 0 to 1, for the jitter of the wait that follows. */
  readonly chance: number;
}

/** What is `undefined` is left to the reading of the error. */
export interface SetbackSettings {
  readonly isFailure: ((error: unknown) => boolean) | undefined;
  readonly isRefusal: ((error: unknown) => boolean) | undefined;
  readonly retryAfter: WaitReader | undefined;
  readonly scheduler: SchedulerLike;
  readonly random: () => number;
}

/** Gives `undefined` for an error that must pass at once. It is the only place where a pacer's callbacks run. */
export function readSetback(
  error: unknown,
  idempotent: boolean | undefined,
  { isFailure, isRefusal, retryAfter, scheduler, random }: SetbackSettings,
): Setback | undefined {
  const fn = 'Pacer';
  const failure = readFailure(error, scheduler.now());
  const { status, method } = failure;
  const statedWait = statedWaitOf(fn, retryAfter, error, failure);
  const seemsRefused = failure.isRefusal || (statedWait > 0 && (status === 403 || status === 503));
  const isRefused = isRefusal ? answerOf(fn, 'isRefusal', isRefusal(error)) : seemsRefused;
  const isWorthRepeating =
    (isRefusal && isRefused) ||
    (isFailure ? answerOf(fn, 'isFailure', isFailure(error)) : failure.isTransient || isRefused);
  if (!isWorthRepeating) return undefined;

  const chance = answerOf(fn, 'random', random());
  checkNumber(fn, 'the result of random', chance, 0, 1);
  const wasNeverSent = !failure.mayBeCarriedOut && !failure.isRefusal;
  return {
    kind: isRefused ? 'refusal' : kindOf(failure),
    statedWait,
    isSafeToRepeat: (idempotent ?? (method !== 'POST' && method !== 'PATCH')) || isRefused || wasNeverSent,
    chance,
  };
}

function kindOf({ kind, status }: Failure): SetbackKind {
  if (status === 503) return 'unavailable';
  return kind === 'network' || status === 502 ? 'unreachable' : 'error';
}
