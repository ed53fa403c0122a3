import { SeatTrials } from '../../src/engines/pacing/pace/SeatTrials';
import { Seats } from '../../src/engines/pacing/pace/Seats';
import { cycleOf, repeat, sendWith, trafficWith } from './fixtures';

/** A round trip takes 100 ms, so 10 seats allow a rate of 0.1. Each step gives a number of seats, or none. */
function setUp() {
  const traffic = trafficWith({ latency: 100 });
  const trials = new SeatTrials(traffic);
  const begin = ({ beside = 10, place = 500, mostBeside = 0, rate = 0.05 } = {}) =>
    trials.begin(sendWith({ serial: place, beside }), Object.assign(cycleOf(place), { mostBeside }), rate)?.seats;
  const cut = (seats: number, { beside = seats, place = 500 } = {}) =>
    trials.cut(new Seats(seats, traffic), sendWith({ serial: place, beside }), cycleOf(place))?.seats;
  const challenge = (seats: number, accepted = 10_000) =>
    trials.challenge(new Seats(seats, traffic), cycleOf(accepted));
  /** Fails a trial, and counts the chances that pass before the next begins. */
  const skipsAfterFailure = () => {
    cut(1);
    return repeat(20, () => begin()).findIndex(Boolean);
  };
  return { trials, begin, cut, challenge, skipsAfterFailure };
}

describe('SeatTrials', () => {
  it('tries as many seats as were taken when a call was refused, and keeps the rate to go back to', () => {
    const { trials, begin } = setUp();
    expect([begin({ beside: 10, rate: 0.05 }), trials.fallback]).toEqual([10, 0.05]);
  });

  it('tries none if a call has succeeded beside more', () => {
    expect([10, 11].map((mostBeside) => setUp().begin({ beside: 10, mostBeside }))).toEqual([10, undefined]);
  });

  it('tries none that would be slower than the rate, and so never no seats at all', () => {
    expect([0.1, 0.11].map((rate) => setUp().begin({ beside: 10, rate }))).toEqual([10, undefined]);
    expect(setUp().begin({ beside: 0, place: 1, rate: 1e-9 })).toBeUndefined();
  });

  it('takes a few seats away at a refusal, and at least one', () => {
    expect([4, 100].map((seats) => setUp().cut(seats))).toEqual([3, 94]);
  });

  it('keeps no more seats than were taken at the refusal', () => {
    expect(setUp().cut(10, { beside: 6 })).toBe(6);
  });

  it('gives up when the seats would be slower than the rate was', () => {
    const { begin, cut } = setUp();
    begin({ rate: 0.05 });
    expect([cut(6), cut(5)]).toEqual([5, undefined]);
  });

  it('gives up at the second refusal in a row that comes before the seats were filled twice', () => {
    const { cut } = setUp();
    expect([19, 20, 19, 19].map((place) => cut(10, { place }))).toEqual([9, 9, 9, undefined]);
  });

  it('holds no refusal of one trial against the next', () => {
    const { begin, cut } = setUp();
    cut(10, { place: 1 });
    begin();
    expect(cut(10, { place: 1 })).toBe(9);
  });

  it('lets twice as many chances pass after each trial that fails, until one lasts its term', () => {
    const { begin, challenge, skipsAfterFailure } = setUp();
    begin();
    expect(repeat(4, skipsAfterFailure)).toEqual([1, 2, 4, 8]);
    challenge(10);
    expect(skipsAfterFailure()).toBe(1);
  });

  it('challenges seats that have held for a term, which is longer for more of them', () => {
    const isChallenged = (seats: number, accepted: number) => !!setUp().challenge(seats, accepted);
    expect([isChallenged(10, 190), isChallenged(10, 191), isChallenged(11, 191)]).toEqual([false, true, false]);
  });

  it('challenges with a rate a little faster than the seats allow', () => {
    expect(setUp().challenge(10)).toBeCloseTo(0.11, 5);
  });

  describe('when a challenge to 10 seats is refused', () => {
    /** The rate is one that no new trial would beat. */
    function defend(refusal: { beside: number; place: number }) {
      const { begin, challenge } = setUp();
      challenge(10);
      return repeat(2, () => begin({ ...refusal, rate: 1 }));
    }

    it('goes back to the seats that were taken, with one more at most', () => {
      expect([8, 10, 11, 15].map((beside) => defend({ beside, place: 5 })[0])).toEqual([8, 10, 11, 11]);
    });

    it('keeps to a rate if many seats were free', () => {
      expect(defend({ beside: 7, place: 5 })[0]).toBeUndefined();
    });

    it('keeps to a rate that held for some round trips', () => {
      expect([59, 60].map((place) => defend({ beside: 10, place })[0])).toEqual([10, undefined]);
    });

    it('gives the seats only one chance', () => {
      expect(defend({ beside: 10, place: 5 })).toEqual([10, undefined]);
    });
  });
});
