import { throwError, VirtualTimeScheduler } from 'rxjs';
import { retryBackoff } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';

// Prints the offset of the local time zone, and the wait that each form of the same date gives.
const waits = [];
for (const retryAfter of [
  'Thu, 01 Jan 1970 00:00:30 GMT',
  'Thursday, 01-Jan-70 00:00:30 GMT',
  'Thu Jan  1 00:00:30 1970',
]) {
  const options = { scheduler: new VirtualTimeScheduler(), jitter: 'none', onRetry: ({ delay }) => waits.push(delay) };
  throwError(() => httpError(503, { retryAfter }))
    .pipe(retryBackoff(options))
    .subscribe();
}
console.log(new Date(0).getTimezoneOffset(), waits.join());
