import type { History } from '../../src/engines/pacing/blame/History';
import { Jury } from '../../src/engines/pacing/blame/Jury';
import { Governor } from '../../src/engines/pacing/Governor';
import type { SetbackKind } from '../../src/engines/pacing/Setback';
import type { Send } from '../../src/engines/pacing/Traffic';

/** The ms that an answer takes. */
export const LATENCY = 100;

/** A governor and its jury, with a clock that the test moves. */
export class Court {
  now = 0;
  readonly governor: Governor;
  readonly jury: Jury;

  constructor(patience = 120_000) {
    this.governor = new Governor(patience);
    this.jury = new Jury(this.governor);
  }

  send(): Send {
    return this.governor.send(this.now, 0);
  }

  /** By default, of an attempt that is sent now. The clock moves on to its answer. */
  succeed(send = this.send()): void {
    this.governor.succeed(send, this.#answerTo(send), 0);
  }

  fail(kind: SetbackKind, { send = this.send(), call = undefined as History, statedWait = 0 } = {}): History {
    return this.jury.hear(call, send, { kind, statedWait, isSafeToRepeat: true, chance: 0 }, this.#answerTo(send));
  }

  /** It fails, and another that was sent with it then succeeds. */
  failBesideSuccess(kind: SetbackKind, call?: History): History {
    const [send, other] = [this.send(), this.send()];
    call = this.fail(kind, { send, call });
    this.succeed(other);
    return call;
  }

  judge(call: History) {
    return this.jury.judge(call, this.now);
  }

  /** Makes the pace answer as a test needs, whatever it would have learnt. */
  paceIs(facts: object): void {
    for (const [name, value] of Object.entries(facts)) {
      Object.defineProperty(this.governor.pace, name, { value, writable: true, configurable: true });
    }
  }

  #answerTo(send: Send): number {
    return (this.now = Math.max(this.now, send.at + LATENCY));
  }
}
