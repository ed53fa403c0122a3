import { NoiseTest } from '../../src/engines/pacing/pace/NoiseTest';
import { repeat, trafficWith } from './fixtures';

/** With the call that failed, 20 were in flight, which is a rate of 0.2. */
const busyTraffic = () => trafficWith({ latency: 100, inFlight: 19 });

function findingAfter(calls: number, failedPlaces: number[] = []) {
  const test = new NoiseTest(busyTraffic(), undefined, 0);
  for (const place of failedPlaces) test.onFailure(place);
  repeat(calls, () => test.onSend(test.opensAt()));
  return test.finding;
}

describe('NoiseTest', () => {
  it('halves the rate, or the pace that calls really went at if that is lower', () => {
    const rates = [0.1, 5, undefined].map((rate) => new NoiseTest(busyTraffic(), rate, 0).rate);
    expect(rates).toEqual([0.05, 0.1, 0.1]);
  });

  it('lets calls go though none was in flight', () => {
    expect(new NoiseTest(trafficWith({ latency: 100 }), undefined, 0).opensAt()).toBe(200);
  });

  it('keeps the calls in flight the same as the latency becomes known', () => {
    const traffic = busyTraffic();
    const test = new NoiseTest(traffic, undefined, 0);
    traffic.latency = 200;
    test.onSend(test.opensAt());
    expect(test.rate).toBe(0.05);
  });

  it('finds a limit when the failures have stayed away to its end', () => {
    expect([findingAfter(80), findingAfter(81)]).toEqual([undefined, 'limit']);
  });

  it('puts a failure or two at its start down to the pace before it', () => {
    expect(findingAfter(81, [0, 8])).toBe('limit');
  });

  it('finds noise at its end if any call failed later', () => {
    expect([findingAfter(80, [9, 0]), findingAfter(81, [9, 0])]).toEqual([undefined, 'noise']);
  });

  it('ends early at the third failure, which shows noise unless they came too densely', () => {
    expect(findingAfter(10, [0, 4, 9])).toBe('noise');
    expect(findingAfter(10, [0, 4, 8])).toBe('a lower limit');
  });

  it('still comes to an end if dense failures were an outage, and no lower limit took its place', () => {
    expect(findingAfter(81, [0, 1, 2])).toBe('limit');
  });
});
