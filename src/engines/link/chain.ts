// How a request finds the operators around it. Every RxJS 7 subscriber keeps the next one downstream in `destination`,
// and so do ours, which makes a chain from a request to each operator that its outcome will reach. The chain needs no
// shared state, so it holds across any delay and between two copies of this package.
//
//   fetchJson ──▶ timeout ──▶ switchMap ──▶ rateLimit ──▶ steady

import type { ResponseHead } from '../../failures/responseOf';

/** One request, as the operators around it see it. Its sender fills it in as the answer comes. */
export interface SentRequest {
  readonly method: string;
  readonly signal: AbortSignal | null | undefined;
  /** False once it is known to have been refused, or never to have left. */
  mayBeCarriedOut: boolean;
  /** Whether it must not be sent again even after a refusal, since its body is spent. */
  readonly isLastAttempt?: boolean;
  response?: ResponseHead;
  /** What it emitted. That is a server's data, even if it has the shape of a response. */
  value?: unknown;
  /** True while it emits, when any value that arrives was made from its data. */
  isEmitting?: boolean;
  /** What it failed with, if no 2xx response came. */
  error?: unknown;
  /** An error that stands for a 2xx response whose body says "too fast". */
  refusal?: Error;
}

/** A member of the chain. Two copies of this package can meet, so a name must change whenever its meaning does. */
export interface Link {
  readonly destination?: object | null;
  /** The signals of the operator's earlier attempt, which stand for those of its next until that makes a request. */
  readonly steadySignals?: readonly AbortSignal[] | undefined;
  /** @param isPiped - False if the request only began while the operator was subscribing, and may be another's. */
  steadyHear?(request: SentRequest, isPiped: boolean): void;
}

/** The operator that is subscribing to its source at this moment. */
let subscribing: Link | undefined;

/**
 * `share`, a promise and a hand-made operator all break the chain. So that a write behind one is still noticed, an
 * operator names itself while it subscribes, and afterwards puts back the one that this gives.
 */
export function setSubscribing(link: Link | undefined): Link | undefined {
  const outer = subscribing;
  subscribing = link;
  return outer;
}

/** Tells the operators around a subscriber of a request that is about to be sent, or was refused in a 2xx body. */
export function announce(subscriber: object, request: SentRequest): void {
  for (let link: Link | null | undefined = subscriber; link; link = link.destination) link.steadyHear?.(request, true);
  for (let link: Link | null | undefined = subscribing; link; link = link.destination) {
    link.steadyHear?.(request, false);
  }
}

/** The signals that the operators around a subscriber have learnt from their earlier attempts. */
export function signalsAround(subscriber: object): AbortSignal[] {
  const signals: AbortSignal[] = [];
  for (let link: Link | null | undefined = subscriber; link; link = link.destination) {
    if (link.steadySignals) signals.push(...link.steadySignals);
  }
  return signals;
}
