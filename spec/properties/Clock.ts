import { VirtualTimeScheduler } from 'rxjs';

/** Virtual time with a wall clock that can be set, as a real one can, without moving the timers. */
export class Clock extends VirtualTimeScheduler {
  #offset: number;
  #scheduled = 0;

  constructor(startsAt = 0) {
    super();
    this.#offset = startsAt;
    this.now = () => this.frame + this.#offset;
  }

  get elapsed() {
    return this.frame;
  }

  get timers() {
    return this.actions.length;
  }

  /** A timer that sets itself again for ever fails the test, where it would otherwise hang it. */
  override schedule(work, delay?, state?) {
    if (++this.#scheduled > 10_000) throw new Error('Timers are being set in an endless loop');
    return super.schedule(work, delay, state);
  }

  advance(ms: number) {
    const end = (this.maxFrames = this.frame + ms);
    this.flush();
    this.frame = end;
  }

  setBack(ms: number) {
    this.#offset -= ms;
  }
}
