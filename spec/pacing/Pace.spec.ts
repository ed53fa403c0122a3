// What the pace makes of single events. How whole batches fare is in marble-tests/pacerPace.spec.ts.
import { Driver } from './Driver';
import { got, HOUR, MINUTE, SECOND, times, until } from './setbacks';

/** Has been refused twice, so that its rate is on the climb to a plateau. */
function limited(latency = 10, concurrency = 1) {
  const driver = new Driver(latency);
  times(2, () => (driver.serve(10 * concurrency, concurrency), driver.meet()));
  return driver;
}

/** Gives how many calls that took. */
function fillCap(driver: Driver) {
  until(
    () => driver.traffic.inFlight >= driver.pace.cap,
    () => driver.sendInTurn(),
  );
  return driver.traffic.inFlight;
}

const unavailable = (pause: number) => ({ setback: got(503), failures: 6, pause });

describe('the first rate', () => {
  it('is the goodput, with the pause that the refusal cost', () => {
    const driver = new Driver();
    driver.serve(99);
    expect(driver.meet({ pause: 1000 })).toBe(true);
    expect(driver.perSecond).toBeCloseTo(50);
  });

  it('is not far below the pace of the calls before the refusal, however long the pause', () => {
    const driver = new Driver();
    driver.serve(400, 4);
    driver.meet({ pause: MINUTE });
    expect(driver.perSecond).toBeGreaterThan(50);
    expect(driver.perSecond).toBeLessThan(400);
  });

  it('counts no more calls at once than have succeeded', () => {
    const driver = new Driver();
    const [first, ...refused] = times(200, () => driver.send());
    driver.succeed(first);
    refused.forEach((send) => driver.fail(send, got(429), 10));
    driver.meet();
    expect(driver.perSecond).toBeLessThanOrEqual(200);
  });

  it('soon grows far beyond that pace, since no rate has yet been refused', () => {
    const driver = new Driver();
    driver.serve(50);
    driver.meet();
    driver.serve(500, 10);
    expect(driver.perSecond).toBeGreaterThan(300);
  });
});

describe('a failure cuts the rate', () => {
  it('unless it was sent before the last cut', () => {
    const driver = new Driver();
    const early = driver.send();
    driver.meet({ failures: 6 });
    driver.fail(early, got(429));
    expect(driver.succeed(driver.send())).toBe(false);
  });

  it('if it is a lone 503 under a rate, unless the server is known to refuse with 429', () => {
    const cuts = (refusal) => {
      const driver = new Driver();
      times(2, () => (driver.meet(refusal), driver.serve(20)));
      driver.serve(100);
      return driver.meet({ setback: got(503) });
    };
    expect([unavailable(0), { failures: 6 }].map(cuts)).toEqual([true, false]);
  });
});

it('what was taken for noise is forgotten when a limit shows, so that a lone refusal cuts the rate again', () => {
  const driver = limited();
  until(
    () => !driver.pace.isLimited,
    () => (driver.serve(9), driver.meet()),
  );
  const cutsAsNoise = driver.meet();
  driver.meet({ failures: 20 });
  driver.serve(5);
  expect([cutsAsNoise, driver.meet()]).toEqual([false, true]);
});

describe('the cap on calls in flight', () => {
  it('is a little under what the rate keeps in flight, and holds the next call back', () => {
    const driver = limited(200, 10);
    const { cap, rate } = driver.pace;
    expect(cap).toBeLessThan(rate * 200 + 1);
    expect(cap).toBeGreaterThan((rate * 200) / 2);
    fillCap(driver);
    expect(driver.pace.cap).toBeLessThanOrEqual(cap + 1);
    expect(driver.pace.opensAt() - driver.now).toBeGreaterThan(SECOND);
  });

  it('does not count calls that hang, for as long as they do', () => {
    const driver = limited(200, 10);
    const open = fillCap(driver);
    const extra = () => driver.pace.cap - Math.ceil(driver.pace.rate * driver.traffic.latency);
    driver.sendInTurn();
    expect([open - 1, open]).toContain(extra());
    times(open + 1, () => driver.traffic.abandon());
    driver.sendInTurn();
    expect(extra()).toBeLessThanOrEqual(0);
  });

  it('is not set after a pause in which a single call waited', () => {
    const isLimitedWith = (demand: number) => {
      const { pace, now } = new Driver();
      pace.onResume(0, demand, now);
      return pace.isLimited;
    };
    expect([1, 2].map(isLimitedWith)).toEqual([false, true]);
  });
});

describe('a rate', () => {
  it('grows while calls keep to it or fill its cap, and not while they come seldom', () => {
    const growsWith = (room: number, gap: number) => {
      const driver = limited(200, 10);
      fillCap(driver);
      times(room, () => driver.traffic.abandon());
      const { rate } = driver.pace;
      driver.now += gap;
      driver.sendInTurn();
      return driver.pace.rate > rate;
    };
    expect([growsWith(2, 0), growsWith(1, SECOND), growsWith(2, SECOND)]).toEqual([true, true, false]);
  });

  it('does not grow between a refusal and the next success', () => {
    const driver = limited();
    driver.fail(driver.sendInTurn(), got(429));
    const { rate } = driver.pace;
    driver.sendInTurn();
    expect(driver.pace.rate).toBe(rate);
  });

  it('of several calls a ms is reached and grows, though timers fire only in whole ms', () => {
    const driver = limited(20, 60);
    const { perSecond } = driver;
    expect(perSecond).toBeGreaterThan(1500);
    expect(driver.serve(1500, 200)).toBeGreaterThan(0.8 * perSecond);
    expect(driver.perSecond).toBeGreaterThan(perSecond);
  });

  it('saves up no calls while it goes unused', () => {
    const driver = limited(200);
    driver.now += 30 * SECOND;
    driver.succeed(driver.send(), 0);
    expect(driver.pace.opensAt()).toBeGreaterThan(driver.now + 100);
  });

  it('is dropped when it has grown far beyond what the calls at hand can use', () => {
    const driver = limited(200);
    driver.demand = 4;
    driver.serve(1000, 4);
    expect(driver.pace.isLimited).toBe(false);
  });

  it('is regained sooner after a long wait that was stated than after a block as long', () => {
    const [stated, block] = [got(429, 600), got(429)].map((setback) => {
      const driver = limited(200);
      driver.meet({ setback, pause: 10 * MINUTE });
      return driver.serve(300);
    });
    expect(stated).toBeGreaterThan(1.3 * block);
  });

  it('goes on climbing steeply after a refusal that came straight after the first, but not after a later one', () => {
    const rateAfter = (successes: number) => {
      const driver = new Driver(50);
      [50, successes].forEach((count) => (driver.serve(count), driver.meet({ failures: 3, pause: 50 })));
      driver.serve(60, 10);
      return driver.perSecond;
    };
    expect(rateAfter(2)).toBeGreaterThan(1.5 * rateAfter(8));
  });
});

describe('what has been learnt is kept', () => {
  it('until the next call may go, however low the rate', () => {
    const driver = limited();
    until(
      () => driver.pace.rate < 1 / (5 * MINUTE),
      () => driver.meet({ failures: 3, pause: HOUR }),
    );
    driver.sendInTurn();
    expect(driver.pace.expiresAt).toBeGreaterThan(driver.pace.opensAt());
  });

  it('beyond the end of a pause, however long that was', () => {
    const driver = new Driver();
    driver.fail(driver.send(), got(504));
    driver.pace.onResume(0, 10, driver.now + HOUR);
    expect(driver.pace.expiresAt).toBeGreaterThan(driver.now + HOUR);
  });

  it('for as long as answers are slow after a timeout, but not while they are quick', () => {
    const isRenewedBy = (ms: number) => {
      const driver = new Driver();
      driver.serve(1);
      driver.fail(driver.send(), got(504), SECOND);
      const { expiresAt } = driver.pace;
      driver.succeed(driver.send(), ms);
      return driver.pace.expiresAt > expiresAt;
    };
    expect([900, 10].map(isRenewedBy)).toEqual([true, false]);
  });
});

describe('a pause of bare 503s', () => {
  /** Whether each pause, with some successes before it, slows the pace down. */
  function slowsFor(pauses: number[], driver = new Driver()) {
    return pauses.map((pause) => (driver.serve(20), driver.meet(unavailable(pause))));
  }

  it('is an outage the first time, and a window once it has come again and again', () => {
    const slows = slowsFor(Array(4).fill(SECOND));
    expect([slows[0], slows.at(-1)]).toEqual([false, true]);
  });

  it('is an outage if it is far longer than the usual one', () => {
    expect(slowsFor([...Array(8).fill(SECOND), 5 * SECOND]).at(-1)).toBe(false);
  });

  it('is an outage though there was one like it before', () => {
    expect(slowsFor([MINUTE, MINUTE])).toEqual([false, false]);
  });

  it('is an outage, however brief, if 503s are rare on a server that is known to refuse with 429', () => {
    const slowsAfter = (refusal, successes: number) => {
      const driver = new Driver();
      driver.meet({ setback: refusal, failures: 6 });
      driver.serve(successes);
      return driver.meet(unavailable(0));
    };
    expect([slowsAfter(got(429), 100), slowsAfter(got(429), 6), slowsAfter(got(503), 100)]).toEqual([
      false,
      true,
      true,
    ]);
  });

  it('that comes again and again however low the rate is no limit, and the rate is dropped', () => {
    const driver = new Driver();
    times(4, () => (driver.serve(100), driver.meet(unavailable(10 * SECOND))));
    const isLimited = times(
      8,
      (nth) => (driver.serve(64 >> nth), driver.meet(unavailable(10 * SECOND)), driver.pace.isLimited),
    );
    expect([isLimited[0], isLimited.includes(false)]).toEqual([true, true]);
  });
});

it('the success of a call from before a refusal does not show what the refusal cost', () => {
  const driver = new Driver();
  driver.serve(50);
  const older = driver.send();
  driver.fail(driver.send(), got(429, 1));
  expect([driver.succeed(older), driver.succeed(driver.send())]).toEqual([false, true]);
});

it('a rate is vague if it was learnt from bare 503s, and not from 429s', () => {
  const isVagueAfter = (setback) => {
    const driver = new Driver();
    driver.meet({ setback, failures: 6 });
    return driver.pace.isVague;
  };
  expect([got(503), got(429)].map(isVagueAfter)).toEqual([true, false]);
});

it('a first bare 429 sets a rate if it came alone, and waits for more if other calls are in flight', () => {
  const cutsWith = (others: number) => {
    const driver = new Driver();
    times(others, () => driver.send());
    return driver.meet();
  };
  expect([0, 1].map(cutsWith)).toEqual([true, false]);
});

it('what a slow server has taught is kept for many of its round trips', () => {
  const driver = limited(MINUTE);
  expect(driver.pace.expiresAt - driver.now).toBeGreaterThan(5 * MINUTE);
});

it('the goodput after an outage leaves the outage out', () => {
  const driver = limited(50, 5);
  const { perSecond } = driver;
  driver.pace.onResume(0, 10, (driver.now += MINUTE));
  driver.serve(20, 5);
  driver.meet();
  expect(driver.perSecond).toBeGreaterThan(0.6 * perSecond);
});
