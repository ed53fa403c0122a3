import { Ramp } from '../../src/engines/pacing/pace/Ramp';
import { repeat, trafficWith } from './fixtures';

function rampOf(seats: number) {
  const traffic = trafficWith({ latency: 100 });
  const earlier = traffic.send(0);
  const ramp = new Ramp(traffic, seats);
  const send = (now = 1000) => (ramp.onSend(now), traffic.send(now));
  const isFull = () => ramp.opensAt() === traffic.lastSentAt + traffic.lapse;
  return { ramp, earlier, send, isFull };
}

describe('Ramp', () => {
  it('opens at once, or at the time that it is given', () => {
    expect(new Ramp(trafficWith(), 2).opensAt()).toBe(-Infinity);
    expect(new Ramp(trafficWith(), 2, 700).opensAt()).toBe(700);
  });

  it('spreads its seats over half a round trip, though timers are a ms late', () => {
    const { ramp, send } = rampOf(5);
    send(1001);
    expect(repeat(3, () => (send(ramp.opensAt() + 1), ramp.opensAt()))).toEqual([1020, 1030, 1040]);
  });

  it('holds a call while all seats are taken, until those in flight seem to hang', () => {
    const { send, isFull } = rampOf(2);
    expect(repeat(2, () => (send(), isFull()))).toEqual([false, true]);
  });

  it('triples its seats with each round trip', () => {
    const { ramp, send } = rampOf(2);
    const seats = repeat(3, () => {
      for (const each of repeat(ramp.seats, () => send())) ramp.onEnd(each, true);
      return ramp.seats;
    });
    expect(seats).toEqual([6, 18, 54]);
  });

  it('frees the seat of a call that fails, and adds none', () => {
    const { ramp, send, isFull } = rampOf(1);
    ramp.onEnd(send(), false);
    expect([ramp.seats, isFull()]).toEqual([1, false]);
  });

  it('takes no notice of a call that was sent before it began', () => {
    const { ramp, earlier, send, isFull } = rampOf(1);
    send();
    ramp.onEnd(earlier, true);
    expect([ramp.seats, isFull()]).toEqual([1, true]);
  });
});
