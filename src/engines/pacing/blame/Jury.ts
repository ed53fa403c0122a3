import type { Governor } from '../Governor';
import type { Setback } from '../Setback';
import type { Send } from '../Traffic';
import { shortDelay, stretchedDelay } from './backoff';
import { History } from './History';

/** A verdict waits for the calls in flight for so many latencies, and at least so many ms, or those if none is known. */
const HEARING = { latencies: 3, least: 50, unknown: 500 };
/** The ms over which a lone call is tried again, if its error blames the server. A restart takes about as long. */
const LONE_SPAN = 30_000;
/** While more than this share of new calls fail, bare 503s make no call a suspect. */
const EPIDEMIC = 0.12;
/**
 * A call that is singled out lets so many turns of the pace go by, so that another call is answered before it is again.
 * Once it has outlasted patience, and been singled out so many times that no limit explains it, it is charged.
 */
const SINGLED_OUT = { turns: 2, times: 8 };

/** What becomes of a call that has failed. */
export interface Sentence {
  /** Whether it uses up one of the call's retries. */
  readonly isCharged: boolean;
  /** The ms that it must wait, beyond what all calls do. */
  readonly delay: number;
}

const ACQUITTED: Sentence = { isCharged: false, delay: 0 };

/** Decides whether a failure is the server's fault, and so slows or pauses all calls, or is the call's own. */
export class Jury {
  readonly #governor: Governor;

  constructor(governor: Governor) {
    this.#governor = governor;
  }

  /** Takes a failure in, and acts at once if it is plainly the server's. It gives the call's history with it added. */
  hear(history: History | undefined, send: Send, { kind, statedWait, chance }: Setback, now: number): History {
    const governor = this.#governor;
    const { traffic, pause, pace } = governor;
    history?.add(send, kind, now, traffic);
    const call = history ?? new History(send, kind, now, traffic);
    call.chance = chance;
    call.verdict = 'server';
    if (!history) traffic.countNewFailure();
    governor.end(send, now);
    if (kind === 'unavailable' && this.#isEpidemic) call.isSuspect = false;
    governor.witnesses.noteSuspect(call);
    if (kind === 'refusal') governor.refusesPlainly = true;
    if (pause || statedWait || governor.mayBeLimit(call)) pace.onRefusal(send);

    if (pause) {
      if (governor.isProbe(send)) governor.planProbe(pause, now, chance);
      // Doomed inputs may hold every place in a batch. They must fail, to let in one that can show the server to be up.
      if (!statedWait && pause.isInDoubt && governor.witnesses.areOutnumbered) governor.pause = undefined;
    } else if (statedWait) {
      governor.beginPause(call, now);
    } else if (!governor.isOldNews(send)) {
      this.#hearNews(call, now);
    }
    if (statedWait) governor.keepWait(governor.pause!, statedWait, now);
    return call;
  }

  /** Failures answer sooner than successes, so a doubtful one waits for the calls in flight to have their say. */
  verdictDueAt(call: History): number {
    const { traffic, pause } = this.#governor;
    if (call.verdict || pause || !traffic.inFlight || this.#isCleared(call)) return -Infinity;
    const { latencies, least, unknown } = HEARING;
    return call.failedAt + (traffic.successes ? Math.max(least, latencies * traffic.latency) : unknown);
  }

  judge(call: History, now: number): Sentence {
    const governor = this.#governor;
    if (call.verdict === 'singled out') return this.#setAside(call, now);
    if (call.verdict || governor.pause || governor.isOldNews(call.last)) return ACQUITTED;

    const isCleared = this.#isCleared(call);
    if (!isCleared && governor.witnesses.areEnough) {
      governor.beginPause(call, now);
      return ACQUITTED;
    }
    if (isCleared && governor.mayBeLimit(call) && this.#blamesLimit(call, now)) return ACQUITTED;

    call.ownFailures++;
    call.isSuspect ||= isCleared;
    return { isCharged: true, delay: Math.max(0, Math.ceil(this.#backoffOf(call) - (now - call.failedAt))) };
  }

  get #isEpidemic(): boolean {
    return this.#governor.traffic.failureShare > EPIDEMIC;
  }

  #hearNews(call: History, now: number): void {
    const governor = this.#governor;
    const isRefused = call.kind === 'refusal';
    if (isRefused && call.isSuspect && call.isOutrun) {
      call.verdict = 'singled out';
    } else if (isRefused || (governor.mayBeLimit(call) && governor.pace.isWary && !call.isStubborn)) {
      governor.slowDown(call, now);
    } else {
      call.verdict = undefined;
      governor.witnesses.add(call);
      if (governor.witnesses.isCrowd) governor.beginPause(call, now);
    }
  }

  /** It would otherwise be first in line each time, and its refusals alone would bring the pace down to nothing. */
  #setAside(call: History, now: number): Sentence {
    const { traffic, pace, patience } = this.#governor;
    const isCharged = ++call.refusals > SINGLED_OUT.times && now - call.first.at > patience.ms;
    if (isCharged) call.ownFailures++;
    const turns = traffic.latency + SINGLED_OUT.turns / (pace.rate ?? Infinity);
    return { isCharged, delay: Math.ceil(turns + shortDelay(call.refusals, call.chance)) };
  }

  /** Whether a bare 503, among other calls' successes, is put down to the pace. */
  #blamesLimit(call: History, now: number): boolean {
    const governor = this.#governor;
    if (call.isSuspect) return false;
    if (call.isStubborn && this.#isEpidemic) return true;
    if (!governor.pace.isFresh(call.last)) return true;
    const finding = governor.pace.weighNoise(call.last, now);
    if (finding === 'limit') governor.slowDown(call, now);
    return finding !== 'noise';
  }

  /** Whether the server is known to have been up: a call that was sent no earlier has succeeded since. */
  #isCleared(call: History): boolean {
    const { provenAt, lastSuccessAt } = this.#governor.traffic;
    return provenAt >= call.last.at && lastSuccessAt >= call.failedAt;
  }

  /** With no other call to tell an outage from a doomed input, the retries are spread out so as to outlast one. */
  #backoffOf(call: History): number {
    const { traffic, witnesses, patience } = this.#governor;
    if (call.kind !== witnesses.doomedKind) {
      if (call.isInBatch && traffic.lastSuccessAt <= call.first.at) return stretchedDelay(call, patience.ms);
      if (call.kind !== 'error' && !call.isOutrun) return stretchedDelay(call, Math.min(patience.ms, LONE_SPAN));
    }
    return shortDelay(call.ownFailures, call.chance);
  }
}
