import { Noise } from '../../src/engines/pacing/pace/Noise';
import { repeat } from './fixtures';

/** One call in so many fails, until the alarm. It gives the failures that this took, and their share. */
function alarmAt(every: number, noise = new Noise(), firstSerial = 1000) {
  for (let failures = 1; failures <= 200; failures++) {
    const share = noise.add(firstSerial + failures * every);
    if (share) return { failures, share };
  }
  return undefined;
}

function confirmedAt(every: number) {
  const noise = new Noise();
  alarmAt(every, noise, 0);
  noise.confirm();
  return noise;
}

/** The number of the first cut that calls for a test, or 0. Each leaves this share of the rate. */
function firstFutile({ noise = new Noise(), share = 0.8, calls = 10, from = 1 }) {
  for (let cuts = 1; cuts <= 30; cuts++) if (noise.isFutile(from * share ** cuts, calls)) return cuts;
  return 0;
}

describe('Noise', () => {
  it('raises no alarm at a harmless share of failures', () => {
    expect(alarmAt(25)).toBeUndefined();
  });

  it('raises it sooner the denser they are', () => {
    expect(alarmAt(1).failures).toBe(4);
    expect(alarmAt(10).failures).toBeGreaterThan(4);
    expect(alarmAt(20).failures).toBeGreaterThan(alarmAt(10).failures);
  });

  it('gives their share of the calls that they lie among, in whatever order they come', () => {
    const noise = new Noise();
    expect([1005, 1000, 1009, 1002].map((serial) => noise.add(serial))).toEqual([undefined, undefined, undefined, 0.4]);
  });

  it('forgets failures that many successes have followed', () => {
    const noise = new Noise();
    repeat(3, (serial) => noise.add(serial));
    expect(alarmAt(1, noise)).toEqual({ failures: 4, share: 1 });
  });

  it('starts afresh after an alarm', () => {
    const noise = new Noise();
    repeat(4, (index) => noise.add(index * 2));
    expect([5, 7, 8, 9].map((serial) => noise.add(serial))).toEqual([undefined, undefined, undefined, 0.8]);
  });

  it('takes the share at the last alarm for noise, within what is believable', () => {
    expect(confirmedAt(10).share).toBe(alarmAt(10).share);
    expect(confirmedAt(1).share).toBe(0.15);
    expect(confirmedAt(20).share).toBe(0.06);
  });

  it('raises no alarm at twice the noise that it knows of, and a later one at more', () => {
    expect(alarmAt(5, confirmedAt(10))).toBeUndefined();
    expect(alarmAt(1, confirmedAt(10)).failures).toBeGreaterThan(alarmAt(1).failures * 2);
  });

  it('is as quick as before once it has forgotten the noise', () => {
    const noise = confirmedAt(10);
    noise.forget();
    expect(alarmAt(10, noise)).toEqual(alarmAt(10));
  });

  describe('calls for a test', () => {
    it('after a run of cuts that have not helped', () => {
      expect(firstFutile({})).toBe(7);
    });

    it('only once they have halved the rate', () => {
      expect(firstFutile({ share: 0.95 })).toBe(15);
      expect(firstFutile({ share: 1 })).toBe(0);
    });

    it('never while each cut holds for many calls', () => {
      expect([49, 50].map((calls) => firstFutile({ calls }))).toEqual([7, 0]);
    });

    it('counting afresh when the rate has recovered, and after each test', () => {
      const noise = new Noise();
      repeat(6, (cuts) => noise.isFutile(0.1 * 0.8 ** cuts, 10));
      expect(firstFutile({ noise, from: 1 })).toBe(7);
      expect(firstFutile({ noise, from: 0.1 })).toBe(7);
    });
  });
});
