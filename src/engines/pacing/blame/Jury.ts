import type { Governor } from '../Governor';
import type { Setback } from '../Setback';
import type { Send } from '../Traffic';
import { shortDelay, stretchedDelay } from './backoff';
import { History } from './History';

/** A verdict waits for the calls in flight for so many latencies, and at least so many ms, or those if none is known. */
const HEARING = { latencies: 3, least: 50, unknown: 500 };
/** The ms over which a lone call is tried again, if its error blames the server. A restart takes about as long. */
const LONE_SPAN = 30_000;
/** While more than this share of new calls fail, no bare 503 is the call's own fault. */
const EPIDEMIC = 0.25;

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
    if (kind === 'refusal') governor.refusesPlainly = true;
    if (pause || statedWait || governor.mayBeLimit(call)) pace.onRefusal(send);

    if (pause) {
      if (send === pause.probe) governor.planProbe(pause, now, chance);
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
    if (call.verdict === 'singled out') return { isCharged: false, delay: shortDelay(++call.refusals, call.chance) };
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

  #hearNews(call: History, now: number): void {
    const governor = this.#governor;
    const isRefused = call.kind === 'refusal';
    if (isRefused && call.isStubborn && call.isOutrun) {
      call.verdict = 'singled out';
    } else if (isRefused || (governor.mayBeLimit(call) && governor.pace.isWary && !call.isStubborn)) {
      governor.slowDown(call, now);
    } else {
      call.verdict = undefined;
      governor.witnesses.add(call);
      if (governor.witnesses.isCrowd) governor.beginPause(call, now);
    }
  }

  /** Whether a bare 503, among other calls' successes, is put down to the pace. */
  #blamesLimit(call: History, now: number): boolean {
    const governor = this.#governor;
    if (call.isStubborn) return governor.traffic.failureShare > EPIDEMIC;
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
