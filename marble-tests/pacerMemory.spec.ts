import { httpError, seededRandom } from 'rxjs-steady/testing';
import { always, HOUR, inTurn, MINUTE, outage, outcomesOf, SECOND, Stage, well } from './Stage';

/** The ms that 500 calls to a well server take from now. With no pacer it is 800. */
function timeOfNextBatch(stage: Stage) {
  const start = stage.now;
  stage.batch(500, well, { concurrency: 32 });
  stage.finish();
  return stage.now - start;
}

describe('what a pacer does not take for a limit', () => {
  it('is not slowed by an outage through which a few calls got', () => {
    const stage = new Stage();
    const watcher = stage.pacer.state$.subscribe((state) => state === 'paused' && stage.call(well));
    stage.batch(5, outage(0, 20 * SECOND));
    stage.finish();
    watcher.unsubscribe();
    expect(timeOfNextBatch(stage)).toBeLessThan(5 * SECOND);
  });

  it('is not slowed by rare 503s among calls that come one at a time', () => {
    const stage = new Stage();
    const random = seededRandom(1);
    for (let call = 0; call < 500; call++) {
      stage.call(() => (random() < 0.03 ? httpError(503) : 'ok'));
      stage.runUntil(stage.now + 200);
    }
    stage.finish();
    expect(timeOfNextBatch(stage)).toBeLessThan(1.3 * SECOND);
  });

  it('is not slowed by one input that always gets a 503', () => {
    const stage = new Stage({ concurrency: 1 });
    const others = Array.from({ length: 50 }, (_, index) => stage.call(index === 10 ? always(503) : well));
    others.splice(10, 1);
    stage.runUntil(6 * SECOND);
    expect(outcomesOf(others)).toEqual(['ok']);
  });

  it('does not slow down without end for a server that refuses one call in ten at any pace', () => {
    const stage = new Stage();
    const random = seededRandom(1);
    const calls = stage.batch(3000, () => (random() < 0.1 ? httpError(429) : 'ok'), { concurrency: 64 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
    expect(stage.now).toBeLessThan(5 * MINUTE);
  });

  it('flows again some time after an outage, though too few calls came to regain full speed', () => {
    const stage = new Stage();
    const calls = stage.batch(5, outage(0, 3 * SECOND, always(502)));
    stage.runTill(() => calls.some(({ outcome }) => outcome === 'ok'));
    calls.filter(({ outcome }) => outcome === 'pending').forEach((call) => call.leave());
    expect(stage.pacer.state).toBe('paced');
    stage.runUntil(HOUR);
    expect(stage.pacer.state).toBe('flowing');
  });
});

describe('a known rate that keeps the probe back for longer than the patience', () => {
  const rate = { limit: 2, interval: HOUR };

  it('does not turn one blip into a lost batch', () => {
    const stage = new Stage({ rate });
    const calls = stage.batchOf([well, inTurn(httpError(502)), well], { concurrency: 1 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
  });

  it('still gives up on a dead server, once that has had its chance', () => {
    const stage = new Stage({ rate });
    const calls = stage.batch(5, always(502));
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['failed']);
    expect(stage.now).toBeGreaterThan(HOUR);
    expect(stage.now).toBeLessThan(HOUR + 3 * MINUTE);
  });
});

describe('a window that begins with its first request, and states its waits in whole seconds', () => {
  it('costs under half as much again, though each wait is rounded up', () => {
    let [end, taken] = [0, 0];
    const stage = new Stage();
    const server = (now: number) => {
      if (now >= end) [end, taken] = [now + 2 * SECOND, 0];
      return taken++ < 200 ? 'ok' : httpError(429, { retryAfter: Math.ceil((end - now) / SECOND) });
    };
    const calls = stage.batch(1200, server, { concurrency: 12 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
    // Five windows and the sixth's calls take 10.85 s.
    expect(stage.now).toBeLessThan(1.5 * 10.85 * SECOND);
  });
});
