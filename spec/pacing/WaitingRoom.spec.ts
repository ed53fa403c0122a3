import { asyncScheduler } from 'rxjs';
import { WaitingRoom } from '../../src/engines/pacing/WaitingRoom';
import { Desk } from './Desk';
import { got, SECOND } from './setbacks';

describe('the empty queue of a route', () => {
  function withPausedRoute() {
    const desk = new Desk();
    const room = new WaitingRoom(desk.server, asyncScheduler);
    const call = desk.failed(got(429, 1), '/a');
    room.queueFor(call.route);
    const isKept = () => (room.next(desk.now), room.queues.has(call.route));
    return { desk, call, isKept };
  }

  it('is kept while the route is paused and has a call, and is dropped when that leaves', () => {
    const { desk, call, isKept } = withPausedRoute();
    expect(isKept()).toBe(true);
    desk.leave(call);
    expect(isKept()).toBe(false);
  });

  it('is dropped when the pause ends', () => {
    const { desk, isKept } = withPausedRoute();
    desk.now += SECOND;
    desk.serve(1, '/a');
    expect(isKept()).toBe(false);
  });
});
