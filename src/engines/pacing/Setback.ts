import type { Failure } from '../../failures/Failure';
import { statedWaitOf, type WaitReader } from '../../failures/statedWaitOf';
import { answerOf } from '../../util/callbacks';
import { checkNumber } from '../../util/check';
import type { Outcome } from '../link/Outcome';

/**
 * What a failure says of the server.
 * - `'refusal'`: too fast.
 * - `'unavailable'`: a bare 503, which may be a limit, an outage or noise.
 * - `'timeout'`: the caller's time or a gateway's ran out, which may be overload, an outage or noise.
 * - `'unreachable'`: no connection, or a gateway that has none.
 * - `'error'`: nothing to say that the server is at fault, rather than the call.
 */
export type SetbackKind = 'refusal' | 'unavailable' | 'timeout' | 'unreachable' | 'error';

/** A failure that another attempt might mend. */
export interface Setback {
  readonly error: unknown;
  readonly kind: SetbackKind;
  readonly status: number | undefined;
  /** Failures are _alike_ if this is the same: their status, or else their kind, and whether they state a wait. */
  readonly form: string;
  /** Whether it may mean "too fast". So may a cut connection: a browser shows a refusal with no CORS header as one. */
  readonly mayBeLimit: boolean;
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
  readonly random: () => number;
}

/**
 * Gives `undefined` for an outcome that must pass at once. It is the only place where a pacer's callbacks run.
 * @param idempotent - The call's own option.
 */
export function readSetback(
  outcome: Outcome,
  idempotent: boolean | undefined,
  isAborted: boolean,
  { isFailure, isRefusal, retryAfter, random }: SetbackSettings,
): Setback | undefined {
  const { error, failure, requests, isLastingAnswer } = outcome;
  const fn = 'Pacer';
  const { status, method } = failure;
  const statedWait = statedWaitOf(fn, retryAfter, error, failure);
  const seemsRefused = failure.isRefusal || (statedWait > 0 && (status === 403 || status === 503));
  const isRefused = isRefusal ? answerOf(fn, 'isRefusal', isRefusal(error)) : seemsRefused;
  const isWorthRepeating =
    (isRefusal && isRefused) ||
    (isFailure && !isLastingAnswer ? answerOf(fn, 'isFailure', isFailure(error)) : failure.isTransient || isRefused);
  if (!isWorthRepeating) return undefined;

  const chance = answerOf(fn, 'random', random());
  checkNumber(fn, 'the result of random', chance, 0, 1);
  const wasNeverSent = !failure.mayBeCarriedOut && !failure.isRefusal;
  const kind = isRefused ? 'refusal' : kindOf(failure);
  const isIdempotent = idempotent ?? outcome.idempotent ?? (method !== 'POST' && method !== 'PATCH');
  // The user's own `isRefusal` vouches that the last request was not carried out, whoever made the error.
  const hidesWrite = !idempotent && requests?.hidesWrite(error, !!isRefusal && isRefused);
  const isLast = isAborted || requests?.last?.isLastAttempt || hidesWrite;
  return {
    error,
    status,
    kind,
    form: `${status ?? kind} ${statedWait > 0}`,
    mayBeLimit: kind === 'unreachable' ? failure.kind === 'network' && !wasNeverSent : kind !== 'error',
    statedWait,
    isSafeToRepeat: !isLast && (isIdempotent || isRefused || wasNeverSent),
    chance,
  };
}

function kindOf({ kind, status }: Failure): SetbackKind {
  if (status === 503) return 'unavailable';
  if (status === 504 || kind === 'timeout') return 'timeout';
  return kind === 'network' || status === 502 ? 'unreachable' : 'error';
}

/** Whether the server may have had no room for the call. */
export const isTurnedAway = ({ kind }: Setback): boolean => kind === 'refusal' || kind === 'unavailable';

/** The cause of a pause in words. It quotes nothing of the error, which could hold a secret. */
export function describe(setback: Setback | undefined): string {
  if (!setback) return 'its quota is spent';
  const { status, kind } = setback;
  if (kind === 'unreachable' && !status) return 'the connection could not be made, or was cut';
  return `the last call ${status ? `got status ${status}` : kind === 'timeout' ? 'timed out' : 'failed'}`;
}
