import { BadInputs } from '../../src/engines/pacing/blame/BadInputs';
import { got, MINUTE, SECOND, setbackOf } from './setbacks';

/** The history of a call that has used all its retries, and was last sent at this time. */
const failed = (setback, at: number) => ({ setback, failures: 8, send: { at } });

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

  it('keeps what it knows while more inputs are given up', () => {
    const badInputs = knowing(got(500));
    for (let now = 0; now < 10 * MINUTE; now += 30 * SECOND) {
      badInputs.onGiveUp(failed(got(500), now), now);
      expect(badInputs.match(failed(got(500), now))).toBe(true);
      badInputs.onSuccess(undefined, now);
    }
  });
});
