import { busyDesk, Desk, PATIENCE } from './Desk';
import { got, HOUR, SECOND, times, until } from './setbacks';

const retriesLeft = ({ history }) => 7 - history.backoff.used;

describe('a failure in a pause', () => {
  it('is sent again at once, and gives back the retries that the call had used, unless it is a suspect', () => {
    const leftAfter = (outruns: number) => {
      const desk = busyDesk();
      const call = desk.failed();
      times(outruns, () => desk.outrun(call));
      desk.send(call);
      desk.failed(got(429, 1));
      expect([desk.fail(call), desk.waitOf(call)]).toEqual(['retry', 0]);
      return retriesLeft(call);
    };
    expect([0, 1].map(leftAfter)).toEqual([7, 5]);
  });

  it('and one that was sent before the pause ended, says nothing of a new outage', () => {
    const desk = new Desk();
    const late = desk.send();
    desk.failed(got(429, 1));
    desk.now += SECOND;
    desk.serve().fail(late, got(502));
    expect([desk.server.run.since, late.route.run.since, late.route.pause]).toEqual([Infinity, Infinity, undefined]);
  });
});

describe('a refusal', () => {
  const NO_RETRIES = { maxRetries: 0 };

  it('uses no retry, however long ago the last success was', () => {
    const desk = busyDesk();
    desk.now += HOUR;
    expect(desk.fail(desk.send(), got(429), NO_RETRIES)).toBe('retry');
  });

  it('uses one once the call has been refused among successes for a whole patience, and not before', () => {
    const desk = busyDesk();
    const call = desk.failed(got(429));
    const start = desk.now;
    const actionAt = (time: number) => ((desk.now = start + time - 20), desk.outrun(call, NO_RETRIES));
    expect([SECOND, 2 * SECOND, PATIENCE, PATIENCE + 1].map(actionAt)).toEqual(['retry', 'retry', 'retry', 'fail']);
  });

  it('that is like those of known bad inputs uses one only once its own call has shown itself bad', () => {
    const desk = busyDesk();
    const bad = desk.failed(got(429));
    times(7, () => desk.outrun(bad));
    desk.blame.onGiveUp(bad.history, desk.now);
    desk.leave(bad);
    const call = desk.serve().send();
    expect(desk.fail(call, got(429), NO_RETRIES)).toBe('retry');
    until(
      () => desk.outrun(call, NO_RETRIES) === 'fail',
      () => {},
    );
    expect([call.history.isBad, call.history.failures < 10]).toEqual([true, true]);
  });
});

describe('a failure counts against the server', () => {
  const counts = ({ server }: Desk) => server.run.since < Infinity;

  it('unless its call is a suspect', () => {
    const desk = busyDesk();
    const call = desk.failed();
    expect(counts(desk)).toBe(true);
    desk.outrun(call);
    expect(counts(desk)).toBe(false);
  });

  it.each([
    ['is still there', () => {}],
    ['has ended', (desk, call) => desk.leave(call)],
  ])("unless its route has been failing since before another's success, by a call that %s", (_, then) => {
    const desk = busyDesk();
    then(desk, desk.failed(got(500), '/a'));
    desk.serve().failed(got(500), '/a');
    expect(counts(desk)).toBe(false);
  });

  it('if that success came in the very ms of the first failure', () => {
    const desk = busyDesk();
    const other = desk.send();
    desk.failed(got(500), '/a');
    desk.succeed(other, 0);
    desk.failed(got(500), '/a');
    expect(counts(desk)).toBe(true);
  });

  it.each([0, 10])('if its call is all there is to the route, and no suspect: failing after %d ms', (ms) => {
    const desk = busyDesk();
    const [older, call] = [desk.send(), desk.send(desk.enter('/a'))];
    desk.fail(call, got(500), { ms });
    desk.succeed(older);
    desk.fail(desk.send(call));
    expect(counts(desk)).toBe(true);
  });
});

it("refusals in a route's own pause do not make another route's look like a limit on all calls", () => {
  const desk = busyDesk();
  const told = desk.failed(got(429, 30), '/a');
  desk.serve();
  times(10, () => desk.succeed((desk.failed(got(429), '/b'), desk.send(desk.enter('/b')))));
  desk.now += 2 * PATIENCE;
  desk.serve();
  desk.fail(desk.send(told), got(429));
  desk.failed(got(429), '/b');
  expect(desk.serve().server.state(desk.now)).toBe('flowing');
});

it('the failed retries of a call that succeeds in the end count towards the share of failures', () => {
  const desk = busyDesk();
  const call = desk.failed();
  times(2, () => desk.outrun(call));
  expect(desk.server.traffic.faults).toBe(1);
  desk.succeed(desk.send(call));
  expect(desk.server.traffic.faults).toBe(3);
});

it('a call that has sat out a long wait is not given up at its second refusal', () => {
  const desk = busyDesk();
  const call = desk.failed(got(429));
  desk.now += 2 * PATIENCE;
  expect(desk.outrun(call, { maxRetries: 0 })).toBe('retry');
});

it('a call with no retry left waits for the calls in flight before it fails, if there are any', () => {
  const verdictOn = (desk: Desk) => {
    const call = desk.send();
    desk.fail(call, got(500), { maxRetries: 0 });
    return [desk.blame.judge(call.history, 0, false, desk.now), desk.blame.awaitsAnswersFor(call.history, desk.now)];
  };
  expect([busyDesk(), new Desk().serve(50)].map(verdictOn)).toEqual([
    ['undecided', 20],
    ['fail', 0],
  ]);
});

it('two failures in a row are no outage while another call is in flight, but three are', () => {
  const isPausedBy = (failures: number) => {
    const desk = busyDesk();
    return !!times(failures, () => desk.failed(got(502)))[0].route.pause;
  };
  expect([2, 3].map(isPausedBy)).toEqual([false, true]);
});

it('a refusal like those of known bad inputs uses a retry only if there is no other call to compare with', () => {
  const verdictBeside = (waiting: number) => {
    const desk = new Desk().serve(50);
    const bad = desk.failed(got(429));
    times(4, () => desk.outrun(bad));
    desk.blame.onGiveUp(bad.history, desk.now);
    desk.leave(bad);
    desk.serve(50);
    times(waiting, () => desk.enter());
    return desk.fail(desk.send(), got(429), { maxRetries: 0 });
  };
  expect([0, 1].map(verdictBeside)).toEqual(['fail', 'retry']);
});

it.each([
  ['does, while it holds all calls', { outruns: 0, others: 1 }, true],
  ["does if it is a suspect's, and the route has no other call", { outruns: 2, others: 0 }, true],
  ["does not if it is a suspect's, and the route has other calls", { outruns: 2, others: 1 }, false],
])("a stated wait may bring its route's next probe forward: it %s", (_, { outruns, others }, isForward) => {
  const desk = new Desk().serve(50);
  const call = desk.failed(got(429), '/a');
  times(outruns, () => desk.outrun(call));
  times(others, () => desk.enter('/a'));
  call.route.hold(call.send, got(429), false, desk.now);
  desk.now += 30 * SECOND;
  if (!outruns) desk.server.hold(call.send, got(429), false, desk.now);
  desk.fail(desk.send(call), got(429, 1));
  expect(call.route.opensAt() - desk.now <= SECOND).toBe(isForward);
});

it("a route's failures are in a row, though other routes' calls were sent between them", () => {
  const desk = new Desk().serve(50);
  desk.send(desk.enter('/a'));
  const calls = times(6, () => (desk.send(desk.enter('/b')), desk.send(desk.enter('/a'))));
  for (const call of calls) desk.fail(call);
  expect([!!calls[0].route.pause, !!desk.server.pause]).toEqual([true, false]);
});

it('calls that get past a limit and then fail keep the rate up, as successes do', () => {
  const rateAfter = (failures: number) => {
    const desk = new Desk().serve(50);
    const { route } = desk.succeed(desk.send(desk.failed(got(429))));
    times(20, () => {
      desk.serve();
      times(failures, () => desk.leave(desk.failed(got(500))));
      desk.now += 25 - 10 * failures;
    });
    desk.succeed(desk.send(desk.failed(got(429))));
    return route.pace.rate;
  };
  expect(rateAfter(1)).toBeGreaterThan(1.2 * rateAfter(0));
});
