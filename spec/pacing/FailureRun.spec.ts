import { FailureRun } from '../../src/engines/pacing/blame/FailureRun';
import { got, HOUR, times } from './setbacks';

const route = {};
const failure = (serial: number, at: number, call?: object) => ({ serial, place: serial, at, weight: 1, route, call });

describe('FailureRun', () => {
  it('begins with the first failure that says something of the lane', () => {
    const run = new FailureRun();
    run.add(failure(0, 10), 0);
    run.add(failure(1, 20, {}), 0);
    expect(run.since).toBe(20);
  });

  it("goes on over a call's own long backoff, but not over as long a time between two calls", () => {
    const call = {};
    const weights = [call, {}].map((next) => {
      const run = new FailureRun();
      run.add(failure(0, 0, call), 0);
      run.add(failure(1, HOUR, next), HOUR / 2);
      return run.tally(1, 0).weight;
    });
    expect(weights).toEqual([2, 1]);
  });

  it('knows how most calls have failed, though the first and the last were strays', () => {
    const run = new FailureRun();
    for (const status of [429, 502, 502, 502, 500]) run.vote(got(status));
    expect(run.usual.status).toBe(502);
  });

  it('is ended only by a success that was sent after all of it', () => {
    const run = new FailureRun();
    const isEndedBy = (serial: number) => run.onSuccess({ serial, at: 0 });
    expect(isEndedBy(0)).toBe(false);
    times(2, (nth) => run.add(failure(2 + 2 * nth, 0, {}), 0));
    expect([1, 3, 5, 6].map(isEndedBy)).toEqual([false, false, true, false]);
    run.add(failure(7, 0, {}), 0);
    run.clear();
    expect(isEndedBy(8)).toBe(false);
  });
});
