import { asyncScheduler, type Observable, type TimestampProvider } from 'rxjs';
import { refuse } from '../util/check';

interface Cold {
  readonly scheduler?: TimestampProvider;
  /** Marble libraries wrap the cold observable of RxJS, and keep it here. */
  readonly source?: Cold | undefined;
}

/** The clock in whose frames a cold observable plays. */
export function frameClockOf(cold: Observable<unknown>): TimestampProvider {
  for (let link = cold as Cold | undefined; link; link = link.source) {
    if (link.scheduler) return link.scheduler;
  }
  // Inside `TestScheduler.run`, the default scheduler counts frames from 0.
  const isInsideRun = asyncScheduler.now() < Date.now() / 2;
  if (!isInsideRun) refuse('marbleBackend', 'the result of helpers.cold', "a TestScheduler's cold observable", cold);
  return asyncScheduler;
}
