import { DOWN_GAP, Pause } from '../../src/engines/pacing/Pause';
import type { SetbackKind } from '../../src/engines/pacing/Setback';
import { sendWith, trafficWith } from './fixtures';

const START = 10_000;
const BARE_503 = 'unavailable' as SetbackKind;
const cause = sendWith({ serial: 5, at: START - 50 });

/** It begins when 10 calls have been sent. */
function pauseWith({ kind = BARE_503, isLimit = true, latency = 100 } = {}) {
  return new Pause(trafficWith({ sent: 10, latency }), START, cause, kind, isLimit);
}

function gapAfter(paused: number, { patienceLeft = Infinity, chance = 0, latency = 100, kind = BARE_503 } = {}) {
  const pause = pauseWith({ latency, kind });
  pause.planProbe(START + paused, patienceLeft, chance);
  return pause.nextProbeAt - START - paused;
}

const lessonAfter = (length: number, pause = pauseWith()) => pause.lessonOf(sendWith({ at: START + length }));

describe('Pause', () => {
  it('has probed once a call has been sent in it', () => {
    const traffic = trafficWith({ sent: 10 });
    const pause = new Pause(traffic, START, cause, 'refusal', true);
    expect(pause.hasProbed).toBe(false);
    traffic.send(START);
    expect(pause.hasProbed).toBe(true);
  });

  describe('is ended', () => {
    it('under a limit, only by a call that was sent after it began', () => {
      expect([9, 10].map((serial) => pauseWith().isEndedBy(sendWith({ serial, at: START })))).toEqual([false, true]);
    });

    it('in an outage, by any call that was sent no earlier than its cause', () => {
      const pause = pauseWith({ isLimit: false });
      expect([cause.at - 1, cause.at].map((at) => pause.isEndedBy(sendWith({ at })))).toEqual([false, true]);
    });
  });

  describe('teaches', () => {
    it('its cause, and its length up to the probe that succeeded', () => {
      expect(lessonAfter(700)).toMatchObject({ cause, probe: { at: START + 700 }, length: 700 });
    });

    it('that it was long, if the calls in flight had time to drain', () => {
      expect([199, 200].map((length) => lessonAfter(length).isLong)).toEqual([false, true]);
    });

    it('whether the server refused plainly, and stated a wait', () => {
      const plain = Object.assign(pauseWith({ kind: 'refusal' }), { isStated: true });
      expect(lessonAfter(700, plain)).toMatchObject({ isVague: false, isStated: true });
      expect(lessonAfter(700)).toMatchObject({ isVague: true, isStated: false });
    });

    it('nothing if it was an outage, or outlasted patience', () => {
      expect(lessonAfter(700, pauseWith({ isLimit: false }))).toBeUndefined();
      expect(lessonAfter(700, Object.assign(pauseWith(), { isDown: true }))).toBeUndefined();
    });
  });

  describe('probes', () => {
    it('first after half a round trip, and at doubling gaps while the calls in flight drain', () => {
      expect([0, 50, 100, 200, 400].map((paused) => gapAfter(paused))).toEqual([50, 50, 100, 200, 200]);
    });

    it('then at a quarter of the time paused so far', () => {
      expect([2000, 8000].map((paused) => gapAfter(paused))).toEqual([500, 2000]);
    });

    it('not much later for a very slow server, nor at once for a very quick one', () => {
      expect([1, 60_000].map((latency) => gapAfter(0, { latency }))).toEqual([20, 250]);
    });

    it('every few seconds however long it lasts, and less often if probes are refused', () => {
      expect([gapAfter(1e9), gapAfter(1e9, { kind: 'refusal' })]).toEqual([3000, 8000]);
    });

    it('more often as patience runs out, but never in a spin', () => {
      expect([600, 0, -5].map((patienceLeft) => gapAfter(8000, { patienceLeft }))).toEqual([300, 20, 20]);
    });

    it('a little sooner by chance', () => {
      expect([0.5, 1].map((chance) => gapAfter(8000, { chance }))).toEqual([1750, 1500]);
    });

    it('again once the last has failed', () => {
      const pause = Object.assign(pauseWith(), { probe: sendWith() });
      pause.planProbe(START, Infinity, 0);
      expect(pause.probe).toBeUndefined();
    });

    it('while down, a second after the last was sent, or after it failed if it took that long', () => {
      const nextAfter = (took?: number) => {
        const probe = took === undefined ? undefined : sendWith({ at: START - took });
        const pause = Object.assign(pauseWith(), { isDown: true, probe });
        pause.planProbe(START, Infinity, 1);
        return pause.nextProbeAt - START;
      };
      expect([300, DOWN_GAP, undefined].map(nextAfter)).toEqual([DOWN_GAP - 300, DOWN_GAP, DOWN_GAP]);
    });

    it('no sooner than a rate allows, unless that is very slow', () => {
      const nextWith = (gap: number) => {
        const pause = Object.assign(pauseWith(), { nextProbeAt: START + 100 });
        pause.keepGap(START, gap);
        return pause.nextProbeAt - START;
      };
      expect([50, 500, 1e9].map(nextWith)).toEqual([100, 500, 3000]);
    });
  });

  describe('with an end that is expected', () => {
    const END = START + 30_000;

    function nextProbeAt({ now = END, end = END, planned = Infinity, isFirst = false }) {
      const pause = Object.assign(pauseWith(), { nextProbeAt: planned });
      pause.expectEnd(now, end, 100, isFirst);
      return pause.nextProbeAt;
    }

    it('spends no probe before then', () => {
      expect(nextProbeAt({ now: START, planned: START + 50, isFirst: true })).toBe(END);
    });

    it('then probes closely, and less so the longer it is overdue', () => {
      const gapAt = (overdue: number) => nextProbeAt({ now: END + overdue }) - END - overdue;
      expect([0, 1000, 1e6].map(gapAt)).toEqual([100, 500, 3000]);
    });

    it('puts no later probe off', () => {
      expect(nextProbeAt({ planned: END + 20 })).toBe(END + 20);
    });

    it('takes no notice of an end that had come when it began', () => {
      expect(nextProbeAt({ now: START, end: START, planned: START + 50, isFirst: true })).toBe(START + 50);
    });
  });
});
