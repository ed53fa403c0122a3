import { asyncScheduler } from 'rxjs';
import { Deadlines } from '../../src/angular/Deadlines';
import { observe } from '../support/observe';

describe('the deadline of a request that has 100 ms', () => {
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  /** Gives when it comes, if another request, which began before or after its first failure, recovers at these times. */
  function deadlineWith(other: 'before' | 'after', recoveries: number[], atRecovery = () => {}) {
    const deadlines = new Deadlines(100, asyncScheduler);
    const before = deadlines.nextTicket();
    const seen = observe(deadlines.start());
    const tickets = { before, after: deadlines.nextTicket() };
    let now = 0;
    for (; !seen.values.length && now < 1000; now++) {
      if (recoveries.includes(now)) {
        deadlines.onRecovery(tickets[other]);
        atRecovery();
      }
      jest.advanceTimersByTime(1);
    }
    return now;
  }

  it.each([
    [[], 100],
    [[50], 100],
    [[51], 151],
    [[99], 199],
    [[90, 180, 270], 370],
  ])('with others beside it getting through at %j, is at %d', (recoveries, expected) => {
    expect(deadlineWith('before', recoveries)).toBe(expected);
  });

  it('is not put off by later traffic', () => {
    expect(deadlineWith('after', [90])).toBe(100);
  });

  it('is not put off by a clock that is set back', () => {
    expect(deadlineWith('before', [90], () => jest.setSystemTime(Date.now() - 3_600_000))).toBe(100);
  });
});
