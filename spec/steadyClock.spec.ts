import { asyncScheduler } from 'rxjs';
import { steadyClock } from '../src/util/steadyClock';

beforeEach(() => jest.useFakeTimers({ now: 1e9 }));
afterEach(() => jest.useRealTimers());

/** Lets time pass, and sets the wall clock back by as much. */
function passUnseen(ms) {
  jest.advanceTimersByTime(ms);
  jest.setSystemTime(Date.now() - ms);
}

it("reads no other clock while the scheduler's stands still", () => {
  const now = steadyClock(asyncScheduler);
  now();
  const uptime = jest.spyOn(performance, 'now');
  expect([now(), now()]).toEqual([0, 0]);
  expect(uptime).not.toHaveBeenCalled();
});

it.each([0, 5000])('counts once the time that passed between equal readings, with a timer due at %d', (due) => {
  const now = steadyClock(asyncScheduler);
  now();
  passUnseen(5000);
  expect(now(due)).toBe(due);
  jest.advanceTimersByTime(1);
  expect(now()).toBe(5001);
});
