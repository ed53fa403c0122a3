import assert from 'node:assert';
import { CircuitOpenError, QueueOverflowError } from 'rxjs-steady';
import type { World } from './World';

/** What holds between any two events. */
export function checkMoment({ pacer, clock, calls, attempts, running, watched, now }: World) {
  const snapshot = pacer.snapshot();
  const { state } = pacer;
  const queued = calls.filter(({ end }) => !end).length - running;
  const holds = (isTrue, rule: string) => isTrue || assert.fail(`At ${now}, ${JSON.stringify(snapshot)}: ${rule}`);

  holds(snapshot.running === running && snapshot.queued === queued, `${running} run and ${queued} wait`);
  holds(snapshot.state === state, `state is ${state}`);
  holds(!watched || watched.at(-1) === state, `state$ gave ${watched}`);
  holds(!watched?.some((each, index) => each === watched[index - 1]), `state$ repeats itself in ${watched}`);
  // In a pause, a call that is running is still waiting for the server, and patience may run out.
  const isAwaited = queued || watched || (running && state === 'paused');
  holds(isAwaited || !clock.timers, 'it holds a timer, though no one waits or watches');
  holds(state === 'flowing' || attempts.some(({ failure }) => failure), 'nothing has failed');
}

/** For the ms in which a pacer has gone down. */
export function checkPatience({ attempts, now, scenario }: World) {
  const { patience = 120_000 } = scenario.options;
  const answers = attempts.filter(({ answeredAt }) => answeredAt !== undefined);
  const successes = answers.filter(({ failure, answeredAt }) => (!failure || failure.isFinal) && answeredAt < now);
  const since = Math.max(0, ...successes.map(({ at }) => at));
  const until = Math.max(now, ...answers.map(({ failure, answeredAt }) => answeredAt + (failure?.statedWait ?? 0)));
  assert(until - since >= patience, `It is down at ${now}, though the server was up at ${since}`);
}

export function checkLimits({ attempts, scenario }: World) {
  const { rate, concurrency = Infinity } = scenario.options;
  for (const { at, running, notBefore } of attempts) {
    assert(at >= notBefore, `An attempt at ${at} breaks a wait that was stated until ${notBefore}`);
    assert(running <= concurrency, `${running} run at ${at}`);
    for (const { limit, interval } of rate) {
      const inSpan = attempts.filter((other) => other.at <= at && other.at > at - interval);
      assert(inSpan.reduce((sum, { cost }) => sum + cost, 0) <= limit, `A rate is broken at ${at}`);
    }
  }
}

export function checkRepeats({ plan, attempts, retries }) {
  const isIdempotent = plan.options.idempotent ?? plan.method === 'GET';
  assert(!attempts.some(({ isAfterEnd }) => isAfterEnd), 'A call was sent after its end');
  for (const [index, { failure, at }] of attempts.slice(0, -1).entries()) {
    assert(failure && !failure.isFinal, `The attempt at ${at} should have been the last`);
    assert(
      isIdempotent || !failure.mayBeCarriedOut,
      `The write at ${at} may have been carried out, and was sent again`,
    );
    assert(retries[index]?.error === failure.error && retries[index].retry === index + 1, `onRetry missed ${at}`);
  }
}

/** A call ends as its last attempt did. One that was never sent is told why. */
export function checkEnd({ plan, attempts, end }, world: World) {
  assert(end, `The call at ${plan.at} never ends`);
  if (end.how === 'left') return;
  const last = attempts.at(-1);
  if (last) {
    const isAsLast = last.failure ? end.error === last.failure.error : end.how === 'completed';
    assert(isAsLast, `The call at ${plan.at} ${end.how} at ${end.at} with ${end.error}, unlike its last attempt`);
  } else if (end.error instanceof QueueOverflowError) {
    assert(world.scenario.options.maxQueued < world.calls.length, 'The queue cannot have been full');
  } else {
    assert(end.error instanceof CircuitOpenError, `The call at ${plan.at} was never sent, and ${end.how}`);
    const isServers = world.attempts.some(({ failure }) => failure && failure.error === end.error.cause);
    assert(isServers, `The call at ${plan.at} was refused with the cause ${end.error.cause}`);
  }
}
