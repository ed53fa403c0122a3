import { EMPTY, NEVER, of, startWith, throwError } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe, thrower } from '../support/observe';

describe('the governor hears once of an attempt', () => {
  it.each([
    ['completes with a value', of(1), 1],
    ['completes with none', EMPTY, 1],
    ['is left after a value', NEVER.pipe(startWith(1)), 1],
    ['is left before one', NEVER, 0],
    ['fails, and makes a callback throw', throwError(() => httpError(500)), 0],
  ])('that %s', (_, source, successes) => {
    const pacer = new Pacer({ isFailure: thrower(new Error('thrown')) });
    observe(source.pipe(steady(pacer))).unsubscribe();
    expect(pacer.pacerGate().governor.traffic).toMatchObject({ sent: 1, inFlight: 0, successes });
  });
});
