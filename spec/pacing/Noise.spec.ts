import { Noise } from '../../src/engines/pacing/pace/Noise';
import { times } from './setbacks';

/** Tells a `Noise` of calls and cuts. */
class Line {
  readonly noise = new Noise();
  serial = 0;

  /** Sends calls of which one in `every` fails, and gives how often that was more than noise. */
  alarmsIn(calls: number, every: number) {
    return times(calls / every, () => this.noise.isExceeded((this.serial += every))).filter(Boolean).length;
  }

  /** Makes cuts, 20 calls apart, that each leave `kept` of the goodput, and gives the goodput that is restored, if any is. */
  cuts(count: number, { kept = 0.8, failures = 5 } = {}) {
    for (let nth = 0; nth < count; nth++) {
      const restored = this.noise.afterCut(kept ** nth, 20, failures);
      if (restored) return restored;
    }
  }
}

/** One call in four is known to fail at any pace. */
function noisyLine() {
  const line = new Line();
  line.cuts(30);
  return line;
}

describe('with no known noise', () => {
  it('rare failures are no sign of a limit, however long they go on', () => {
    expect(new Line().alarmsIn(5000, 50)).toBe(0);
  });

  it('frequent ones are', () => {
    expect(new Line().alarmsIn(100, 4)).toBeGreaterThan(0);
  });
});

describe('cuts', () => {
  it('that only lower the goodput show noise, and the goodput from before them is restored', () => {
    const line = new Line();
    expect([line.noise.isKnown, line.cuts(30), line.noise.isKnown]).toEqual([false, 1, true]);
  });

  it.each([
    ['leave the goodput as it was', 30, { kept: 1 }],
    ['lower it a little', 30, { kept: 0.99 }],
    ['are too few to tell, as when a limit has been lowered', 3, { kept: 0.2 }],
    ['come while nearly every call fails, as in a block', 30, { failures: 19 }],
  ])('show no noise if they %s', (_, count, options) => {
    const line = new Line();
    expect([line.cuts(count, options), line.noise.isKnown]).toEqual([undefined, false]);
  });

  it('under a limit do not count towards those that a fall of the limit brings later', () => {
    const line = new Line();
    line.cuts(30, { kept: 1 });
    expect(line.noise.afterCut(0.1, 20, 5)).toBeUndefined();
  });
});

describe('where one call in four is known to be noise', () => {
  it('that share is no sign of a limit', () => {
    expect(noisyLine().alarmsIn(2000, 4)).toBe(0);
  });

  it('nor is a run of failures that chance can bring, though it would be elsewhere', () => {
    expect([noisyLine().alarmsIn(6, 1), new Line().alarmsIn(6, 1)]).toEqual([0, 1]);
  });

  it('twice that share is', () => {
    expect(noisyLine().alarmsIn(200, 2)).toBeGreaterThan(0);
  });

  it('the noise is over after a long run with no failure, but not after a short one', () => {
    const isKnownAfter = (calls: number) => {
      const line = noisyLine();
      line.alarmsIn(calls, calls);
      return line.noise.isKnown;
    };
    expect([8, 200].map(isKnownAfter)).toEqual([true, false]);
  });

  it('it outlasts a few cuts under a limit, but not many, since it may have been that limit all along', () => {
    const isKnownAfter = (cuts: number) => {
      const line = noisyLine();
      line.cuts(cuts, { kept: 1 });
      return line.noise.isKnown;
    };
    expect([4, 30].map(isKnownAfter)).toEqual([true, false]);
  });
});
