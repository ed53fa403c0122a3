import { VirtualTimeScheduler } from 'rxjs';

/** Virtual time with a wall clock that can be set, as a real one can, without moving the timers. */
export class Clock extends VirtualTimeScheduler {
  #offset: number;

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

  advance(ms: number) {
    const end = (this.maxFrames = this.frame + ms);
    this.flush();
    this.frame = end;
  }

  setBack(ms: number) {
    this.#offset -= ms;
  }
}
