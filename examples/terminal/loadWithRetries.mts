import { skip, type Observable } from 'rxjs';
import { circuitBreak, CircuitBreaker, fetchJson, fromInputs, orderedMerge, retryBackoff } from 'rxjs-steady';
import { CONCURRENCY, labelOf, titleOf } from './loadBook.mts';
import { Recording } from './Recording.mts';

/** Loads the URLs through retry and a breaker, and records the attempts and the breaker's states. */
export async function loadWithRetries(urls: string[]): Promise<Recording> {
  const recording = new Recording();
  const breaker = new CircuitBreaker({ failureThreshold: 3, resetTimeout: 300 });
  const rows = urls.map((url) => recording.addRow(labelOf(url), 'queued'));
  const breakerRow = recording.addRow('breaker', breaker.state);
  const watching = breaker.state$.pipe(skip(1)).subscribe((state) => recording.enter(breakerRow, state));

  const load = (url: string, index: number): Observable<unknown> =>
    fetchJson(url).pipe(
      recording.follow(rows[index]!),
      circuitBreak(breaker, { whenOpen: 'wait' }),
      retryBackoff({
        maxRetries: 5,
        initialInterval: 100,
        jitter: 'equal',
        onRetry: () => recording.enter(rows[index]!, 'backoff'),
      }),
    );

  let shown = 0;
  await fromInputs(urls)
    .pipe(orderedMerge(load, CONCURRENCY))
    .forEach((chapter) => recording.end(rows[shown++]!, 'delivered', titleOf(chapter)))
    .finally(() => watching.unsubscribe());
  return recording;
}
