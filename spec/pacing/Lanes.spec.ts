import { Desk, PATIENCE } from './Desk';
import { got, SECOND, times } from './setbacks';

describe('the lane of a route that is well', () => {
  /** Whether the lane of a call is used again after calls on other routes. */
  function isKept(route: string | undefined, ...others: (string | undefined)[]) {
    const desk = new Desk();
    const first = desk.succeed(desk.send(desk.enter(route)));
    for (const other of others) desk.serve(1, other);
    return desk.enter(route).route === first.route;
  }

  it('is dropped with its last call, so that a route for each call takes no memory', () => {
    expect(isKept('/a')).toBe(false);
  });

  it('is not dropped while it has a call', () => {
    const desk = new Desk().serve(1, '/a');
    const { route } = desk.enter('/a');
    expect(desk.serve(1, '/b').enter('/a').route).toBe(route);
  });

  it('is never dropped for the calls with no route', () => {
    expect(isKept(undefined, '/a', '/b')).toBe(true);
  });
});

describe('the lane whose state is shown', () => {
  const shown = ({ lanes, now }: Desk) => [lanes.shown(now).name, lanes.shown(now).state(now)];

  /** A route with several calls has been told to wait, and another route has succeeded since. */
  function withPausedRoute() {
    const desk = new Desk();
    times(3, () => desk.enter('/a'));
    const { route } = desk.failed(got(429, 1), '/a');
    return { desk: desk.serve(1, '/b'), route };
  }

  it("stays the server's when a route goes down after another has succeeded", () => {
    const { desk, route } = withPausedRoute();
    expect(route.giveUp(0, desk.server, (desk.now += PATIENCE))).toBe(true);
    expect(shown(desk)).toEqual([undefined, 'flowing']);
  });

  it("is a route's again when that resumes with a cap on its calls", () => {
    const desk = new Desk();
    times(3, () => desk.enter('/a'));
    times(2, () => desk.failed(got(500), '/a'));
    expect(shown(desk)).toEqual(['/a', 'paused']);
    expect(shown(desk.serve(1, '/b'))).toEqual([undefined, 'flowing']);
    expect(shown(desk.serve(1, '/a'))).toEqual(['/a', 'paced']);
  });

  it("is the server's where all calls are paced, and a route too", () => {
    const { desk } = withPausedRoute();
    desk.failed(got(429), '/b');
    desk.now += SECOND;
    desk.serve(1, '/b').serve(1, '/a');
    expect(shown(desk)).toEqual([undefined, 'paced']);
  });
});

it('the lanes of routes that are in trouble and have no calls are bounded, and the oldest are dropped', () => {
  const desk = new Desk();
  const lanes = times(3000, (nth) => {
    const call = desk.failed(got(429, 1), `/${nth}`);
    desk.leave(call);
    desk.serve();
    return call.route;
  });
  const isKept = (nth: number) => desk.enter(`/${nth}`).route === lanes[nth];
  expect([isKept(0), isKept(2999)]).toEqual([false, true]);
});

it('a route in trouble is not dropped for others while it has a call', () => {
  const desk = new Desk();
  const fail = (route?: string) => {
    const call = desk.failed(got(500), route);
    desk.leave(call);
    desk.serve(1, '/ok');
    return call.route;
  };
  const lane = fail('/a');
  desk.enter('/a');
  times(1100, (nth) => fail(`/${nth}`));
  expect([desk.enter('/a').route === lane, desk.enter('/0').route.run.isOn]).toEqual([true, false]);
});
