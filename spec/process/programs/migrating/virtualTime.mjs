import FakeTimers from '@sinonjs/fake-timers';

export const sleep = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

/**
 * Plays `scenario` for an hour of virtual time. It gives the `value` or `error` with which that ended, and the `log`
 * of what it marked: a time, or a label and a time.
 */
export async function play(scenario) {
  const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'];
  const start = 1e12;
  const clock = FakeTimers.install({ now: start, toFake });
  const result = { log: [] };
  const mark = (label) => result.log.push(label === undefined ? clock.now - start : `${label}@${clock.now - start}`);
  let hasEnded = false;
  (async () => scenario(mark))()
    .then(
      (value) => (result.value = value),
      (error) => (result.error = error),
    )
    .finally(() => (hasEnded = true));
  do await clock.nextAsync();
  while (!hasEnded && clock.countTimers() && clock.now - start < 3_600_000);
  await clock.tickAsync(0);
  clock.uninstall();
  return result;
}
