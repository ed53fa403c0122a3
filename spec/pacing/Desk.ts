import { Blame } from '../../src/engines/pacing/blame/Blame';
import { Flight } from '../../src/engines/pacing/Flight';
import { Lanes } from '../../src/engines/pacing/Lanes';
import { got, HOUR, MINUTE, times } from './setbacks';

export const PATIENCE = MINUTE;

/** A pacer's lanes and blame with no gate, so that a test chooses when each attempt goes and ends. */
export class Desk {
  readonly events = [];
  readonly settings = { patience: PATIENCE, maxWait: undefined, tell: (event) => this.events.push(event) };
  readonly lanes = new Lanes(this.settings);
  readonly server = this.lanes.server;
  readonly blame = new Blame(this.server, this.settings);
  now = HOUR;

  /** A call that has come, and is not yet sent. */
  enter(route?: string) {
    return { route: this.lanes.enter(route, this.now), history: undefined, flight: undefined };
  }

  send(call = this.enter()) {
    call.flight = new Flight(call.route, this.server, this.now);
    return call;
  }

  /** @param ms - The time that passes first. */
  succeed(call, ms = 10) {
    call.flight.succeed((this.now += ms));
    this.lanes.onSuccess(call.route);
    this.blame.onSuccess(call.history, this.now);
    this.leave(call);
    return call;
  }

  /** Gives the verdict. */
  fail(call, setback = got(500), { ms = 10, maxRetries = 7 } = {}) {
    call.history = this.blame.hear(call.history, call.flight, setback, (this.now += ms));
    return this.blame.judge(call.history, maxRetries, true, this.now);
  }

  leave(call) {
    this.lanes.leave(call.route, this.now);
  }

  /** Calls succeed, one after another. */
  serve(count = 1, route?: string) {
    times(count, () => this.succeed(this.send(this.enter(route))));
    return this;
  }

  /** A call whose first attempt has failed. */
  failed(setback = got(500), route?: string) {
    const call = this.send(this.enter(route));
    this.fail(call, setback);
    return call;
  }

  /** Another call succeeds, and this one fails again. It gives the verdict. */
  outrun(call, options?: { maxRetries: number }) {
    return this.serve().fail(this.send(call), call.history.setback, options);
  }
}

/** A batch is going well, and one of its calls stays in flight, so that no lone failure looks like an outage. */
export function busyDesk(served = 50) {
  const desk = new Desk().serve(served);
  desk.send();
  return desk;
}
