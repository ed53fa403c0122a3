import { BadInputs } from '../../src/engines/pacing/blame/BadInputs';
import { got, MINUTE, SECOND, setbackOf } from './setbacks';

/** The history of a call that has used all its retries, and was last sent at this time. */
const failed = (setback, at: number) => ({ setback, typical: setback, failures: 8, send: { at } });

function knowing(setback) {
  const badInputs = new BadInputs();
  badInputs.onGiveUp(failed(setback, 0), 0);
  badInputs.onSuccess(undefined, 0);
  return badInputs;
}

describe('BadInputs', () => {
  it('tells statuses of one kind apart, and kinds that have no status', () => {
    const [cut, late] = [{ code: 'ECONNRESET' }, { name: 'TimeoutError' }].map((fields) =>
      setbackOf(Object.assign(new Error(), fields)),
    );
    const isAlike = (known, other) => knowing(known).match(failed(other, 0));
    expect([isAlike(got(500), got(500)), isAlike(cut, cut)]).toEqual([true, true]);
    expect([isAlike(got(500), got(520)), isAlike(cut, late), isAlike(cut, got(502))]).toEqual([false, false, false]);
  });

  it('tells a refusal that states a wait from one that does not, whatever the wait', () => {
    expect([got(429, 5), got(429)].map((other) => knowing(got(429, 1)).match(failed(other, 0)))).toEqual([true, false]);
  });

  it('takes a limit to last about as long as refusals have held a call up, and no other failure for a limit', () => {
    const outlasts = (status: number, ms: number) => {
      const badInputs = new BadInputs();
      badInputs.onSuccess({ ...failed(got(status), MINUTE), firstSentAt: MINUTE }, MINUTE + 5 * SECOND);
      return badInputs.outlastsLimit({ ...failed(got(status), 2 * MINUTE + ms), firstSentAt: 2 * MINUTE });
    };
    expect([outlasts(429, 5 * SECOND), outlasts(429, 30 * SECOND), outlasts(500, 0)]).toEqual([false, true, true]);
  });

  it('keeps what it knows while more inputs are given up', () => {
    const badInputs = knowing(got(500));
    for (let now = 0; now < 10 * MINUTE; now += 30 * SECOND) {
      badInputs.onGiveUp(failed(got(500), now), now);
      expect(badInputs.match(failed(got(500), now))).toBe(true);
      badInputs.onSuccess(undefined, now);
    }
  });
});
