import { Traffic } from '../../src/engines/pacing/Traffic';
import { repeat, trafficWith } from './fixtures';

function answerIn(latencies: number[], traffic = new Traffic()) {
  for (const ms of latencies) traffic.succeed(traffic.send(1000), 1000 + ms);
  return traffic;
}

describe('Traffic', () => {
  it('starts with nothing sent and nothing proven', () => {
    const never = -Infinity;
    expect(new Traffic()).toMatchObject({ sent: 0, lastSentAt: never, lastSuccessAt: never, provenAt: never });
  });

  it('numbers attempts, and notes how many others had no answer yet', () => {
    const traffic = new Traffic();
    const [first] = repeat(3, () => traffic.send(5));
    traffic.succeed(first, 6);
    traffic.end();
    expect(traffic.send(7)).toEqual({ serial: 3, at: 7, beside: 1 });
    expect(traffic).toMatchObject({ sent: 4, inFlight: 2, successes: 1, lastSentAt: 7 });
  });

  it('takes the mean of the first answers for the latency, with no trace of what it assumed', () => {
    expect(answerIn([10, 20, 60]).latency).toBe(30);
  });

  it('follows a latency that changes, however long it was the same', () => {
    const traffic = answerIn(repeat(1000, () => 10));
    expect(
      answerIn(
        repeat(100, () => 110),
        traffic,
      ).latency,
    ).toBeGreaterThan(100);
  });

  it('never has a latency of 0', () => {
    expect(new Traffic().latency).toBeGreaterThan(0);
    expect(answerIn([0, 0]).latency).toBe(1);
  });

  it('keeps the time at which the newest success was sent, though an older one answers later', () => {
    const traffic = new Traffic();
    const [older, newer] = [traffic.send(10), traffic.send(20)];
    traffic.succeed(newer, 30);
    traffic.succeed(older, 40);
    expect(traffic).toMatchObject({ provenAt: 20, lastSuccessAt: 40 });
  });

  it('follows the share of new calls that fail', () => {
    const traffic = new Traffic();
    repeat(100, () => answerIn([10, 10, 10], traffic).countNewFailure());
    expect(traffic.failureShare).toBeCloseTo(0.25, 1);
  });

  it('takes an attempt to hang after some latencies, but never very soon', () => {
    expect([1, 100, 1000].map((latency) => trafficWith({ latency }).lapse)).toEqual([2000, 2000, 4000]);
  });
});
