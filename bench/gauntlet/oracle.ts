import { outageAt, type Scene } from './Scene';
import { healthy, seats, together } from './servers';
import { VirtualClock } from './VirtualClock';

type Known = Pick<Scene, 'server' | 'concurrency' | 'latencies' | 'outages' | 'workers'> &
  Partial<Pick<Scene, 'badInputs'>>;

/**
 * The times of the answers to a client that knows what the server would say. It has the scene's concurrency, and each
 * of its requests is at the server the moment that there is room for it. It meets no noise, and sends no bad input.
 */
export function oracleAnswers(scene: Known): number[] {
  const { concurrency, latencies, workers, badInputs } = scene;
  const clock = new VirtualClock(0);
  const server = together(scene.server(), workers ? seats(workers) : healthy());
  const answers: number[] = [];
  const answer = (): void => void answers.push(clock.elapsed);

  for (const [input, latency] of latencies.entries()) {
    if (badInputs?.has(input)) continue;
    if (clock.pending === concurrency) clock.step();
    let time = clock.elapsed;
    const waitAt = (): number => {
      const outage = outageAt(scene, time, input);
      return outage && !outage.share ? outage.to - time : server.wait(time, input);
    };
    for (let wait; time < Infinity && (wait = waitAt()) > 0;) time += wait;
    if (time === Infinity) break;
    while (clock.nextDue() <= time) clock.step();
    clock.elapsed = time;
    server.take?.(time, time + latency, input);
    // In an outage of a share of the inputs, one of that share keeps its place in the batch while the others go on.
    clock.after((outageAt(scene, time, input)?.to ?? time) - time + latency, answer);
  }
  while (clock.step());
  return answers;
}
