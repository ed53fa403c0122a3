// How long a call's retries are made to last, so that they outlast an outage of a part of the server.
import { busyDesk, type Desk } from './Desk';
import { got, SECOND, times, until } from './setbacks';

/** The ms from a call's first failure to its last, while `meanwhile` happens before each retry. */
function spanOf(desk: Desk, meanwhile: () => unknown) {
  const call = desk.failed();
  const start = desk.now;
  let verdict;
  until(
    () => verdict === 'fail',
    () => {
      desk.now += desk.waitOf(call);
      meanwhile();
      verdict = desk.fail(desk.send(call));
    },
  );
  return desk.now - start;
}

describe('the retries of a call that keeps failing', () => {
  it('are over in seconds while all other calls succeed', () => {
    const desk = busyDesk(500);
    expect(spanOf(desk, () => desk.serve(20))).toBeLessThan(5 * SECOND);
  });

  it('outlast half a minute while one other call in ten fails too', () => {
    const desk = busyDesk(500);
    expect(spanOf(desk, () => (desk.failed(), desk.serve(9)))).toBeGreaterThan(30 * SECOND);
  });

  it('last longer where other calls are far apart, since it takes longer to see whether those fail', () => {
    const desk = busyDesk(500);
    const serveSlowly = () => times(2, () => ((desk.now += SECOND / 2), desk.serve()));
    expect(spanOf(desk, serveSlowly)).toBeGreaterThan(20 * SECOND);
  });

  it('are put off if other calls begin to fail during its backoff', () => {
    const desk = busyDesk(500);
    const call = desk.failed();
    times(5, () => desk.serve(20).outrun(call));
    expect(desk.waitOf(call)).toBeLessThan(SECOND);
    times(5, () => (desk.failed(), desk.serve(9)));
    expect(desk.waitOf(call)).toBeGreaterThan(10 * SECOND);
  });
});

describe('where a limit refuses with bare 503s', () => {
  /** Whether a call that keeps getting this status beside successes is given up. */
  function isGivenUp(limitStatus: number, status: number) {
    const desk = busyDesk(500);
    times(8, () => (desk.send(), desk.fail(desk.send(), got(limitStatus), { ms: 1 })));
    times(5000, () => desk.enter());
    desk.serve();
    expect(desk.enter().route.limits().perSecond).not.toBeNull();
    const call = desk.failed(got(status));
    return times(16, () => desk.outrun(call)).includes('fail');
  }

  it('a 503 uses no retry, but a 500 does, and so does a 503 under a limit that says 429', () => {
    expect([isGivenUp(503, 503), isGivenUp(503, 500), isGivenUp(429, 503)]).toEqual([false, true, true]);
  });
});
