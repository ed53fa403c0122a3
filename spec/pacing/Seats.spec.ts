import { Seats } from '../../src/engines/pacing/pace/Seats';
import { trafficWith } from './fixtures';

describe('Seats', () => {
  it('lets a call go at once while a seat is free', () => {
    expect(new Seats(3, trafficWith({ inFlight: 2, lastSentAt: 500 })).opensAt()).toBe(-Infinity);
  });

  it('holds a call while all are taken, until those in flight seem to hang', () => {
    const traffic = trafficWith({ inFlight: 3, lastSentAt: 500 });
    expect(new Seats(3, traffic).opensAt()).toBe(500 + traffic.lapse);
  });
});
