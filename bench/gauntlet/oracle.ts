import type { Scene } from './Scene';
import { VirtualClock } from './VirtualClock';

/**
 * The times of the answers to a client that knows what the server would say. It has the scene's concurrency, and each
 * of its requests is at the server the moment that there is room for it. It meets no noise and no doomed input.
 */
export function oracleAnswers({
  server: makeServer,
  concurrency,
  latencies,
}: Pick<Scene, 'server' | 'concurrency' | 'latencies'>): number[] {
  const clock = new VirtualClock(0);
  const server = makeServer();
  const answers: number[] = [];
  for (const latency of latencies) {
    if (clock.pending === concurrency) clock.step();
    let time = clock.elapsed;
    for (let wait; time < Infinity && (wait = server.wait(time)) > 0;) time += wait;
    if (time === Infinity) break;
    while (clock.nextDue() <= time) clock.step();
    clock.elapsed = time;
    server.take?.(time, time + latency);
    clock.after(latency, () => answers.push(clock.elapsed));
  }
  while (clock.step());
  return answers;
}
