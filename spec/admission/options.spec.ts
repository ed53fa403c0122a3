import { of } from 'rxjs';
import { CircuitBreaker, Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { expectRefusal, observe } from '../support/observe';

const rate = { limit: 5, interval: 1000 };
const unknown = (option: string, value: string) =>
  `"${option}" must be left out, since there is no such option, but got ${value}`;

describe.each([RateLimiter, Pacer])('new %p', (Policy) => {
  it.each([
    [5, TypeError, 'options must be an object, but got 5'],
    [null, TypeError, 'options must be an object, but got null'],
    [[rate], TypeError, 'options must be an object, but got [object Array]'],
    [rate, TypeError, unknown('limit', '5')],
    [{ rate, concurency: 2 }, TypeError, unknown('concurency', '2')],
    [{ rate: { ...rate, burst: 'yes' } }, TypeError, unknown('rate.burst', '"yes"')],
    [{ rate: 5 }, TypeError, 'rate must be an object, but got 5'],
    [{ rate: null }, TypeError, 'rate must be an object, but got null'],
    [{ rate: [rate, undefined] }, TypeError, 'rate must be an object, but got undefined'],
    [{ rate: { limit: 5 } }, TypeError, 'rate.interval must be a finite number above 0, but got undefined'],
    [{ rate: { ...rate, limit: '5' } }, TypeError, 'rate.limit must be a finite number above 0, but got "5"'],
    ...['limit', 'interval'].flatMap((key) =>
      [0, -1, NaN, Infinity].map((value) => [
        { rate: [rate, { ...rate, [key]: value }] },
        RangeError,
        `rate.${key} must be a finite number above 0, but got ${value}`,
      ]),
    ),
    [{ concurrency: 0 }, RangeError, 'concurrency must be a whole number of 1 or more, but got 0'],
    [{ concurrency: 1.5 }, RangeError, 'concurrency must be a whole number of 1 or more, but got 1.5'],
    [{ concurrency: '2' }, TypeError, 'concurrency must be a whole number of 1 or more, but got "2"'],
    [{ rate, maxQueued: -1 }, RangeError, 'maxQueued must be a whole number of 0 or more, but got -1'],
    [{ rate, scheduler: null }, TypeError, 'scheduler must be an RxJS scheduler, but got null'],
    [{ rate, scheduler: { schedule() {} } }, TypeError, 'scheduler must be an RxJS scheduler, but got [object Object]'],
    [{ rate, scheduler: Date }, TypeError, 'scheduler must be an RxJS scheduler, but got [object Function]'],
  ])('refuses %j', (options, Kind, message) => {
    expectRefusal(() => new Policy(options), Kind, `${Policy.name}: ${message}`);
  });
});

describe('new RateLimiter', () => {
  it.each([
    [undefined, 'options must be an object, but got undefined'],
    [{}, 'rate or concurrency must be given, but got undefined'],
    [{ maxQueued: 5, concurrency: undefined }, 'rate or concurrency must be given, but got undefined'],
    [{ rate: [] }, 'rate or concurrency must be given, but got [object Array]'],
    [{ rate, patience: 5 }, unknown('patience', '5')],
  ])('refuses %j', (options, message) => {
    expectRefusal(() => new RateLimiter(options), TypeError, `RateLimiter: ${message}`);
  });

  it.each([
    { rate, concurrency: undefined, maxQueued: undefined, scheduler: undefined },
    { rate: undefined, concurrency: Infinity, maxQueued: Infinity },
    { rate: [], concurrency: 1 },
  ])('takes %p', (options) => {
    const call = of(1).pipe(rateLimit(new RateLimiter(options), { cost: undefined, priority: undefined }));
    expect(observe(call).values).toEqual([1]);
  });
});

describe('new Pacer', () => {
  it.each([
    [{ patience: -1 }, RangeError, 'patience must be a number from 0 to Infinity, but got -1'],
    [{ patience: '1m' }, TypeError, 'patience must be a number from 0 to Infinity, but got "1m"'],
    [{ isFailure: true }, TypeError, 'isFailure must be a function, but got true'],
    [{ isRefusal: 429 }, TypeError, 'isRefusal must be a function, but got 429'],
    [{ retryAfter: 1000 }, TypeError, 'retryAfter must be a function, but got 1000'],
    [{ random: 0.5 }, TypeError, 'random must be a function, but got 0.5'],
    [{ maxRetries: 3 }, TypeError, unknown('maxRetries', '3')],
  ])('refuses %j', (options, Kind, message) => {
    expectRefusal(() => new Pacer(options), Kind, `Pacer: ${message}`);
  });

  it('takes undefined for the default of any option', () => {
    const unset = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, undefined]));
    const pacer = new Pacer(
      unset('rate concurrency maxQueued patience isFailure isRefusal retryAfter scheduler random'),
    );
    const call = of(1).pipe(steady(pacer, unset('maxRetries idempotent isSuccess onRetry cost priority')));
    expect(observe(call).values).toEqual([1]);
  });
});

describe.each([
  { fn: 'rateLimit', operator: rateLimit, Policy: RateLimiter, Other: Pacer, must: 'limiter must be a RateLimiter' },
  { fn: 'steady', operator: steady, Policy: Pacer, Other: RateLimiter, must: 'pacer must be a Pacer' },
])('$fn', ({ fn, operator, Policy, Other, must }) => {
  it.each([
    ['nothing', undefined, 'undefined'],
    ['null', null, 'null'],
    ['a number', 5, '5'],
    ['options', { rate }, '[object Object]'],
    ['the class', Policy, '[object Function]'],
    ['a breaker', new CircuitBreaker(), '[object Object]'],
    [`a ${Other.name}`, new Other({ rate }), '[object Object]'],
  ])(`refuses %s in place of a ${Policy.name}`, (_, policy, shown) => {
    expectRefusal(() => operator(policy), TypeError, `${fn}: ${must} that calls share, but got ${shown}`);
  });

  it.each([
    [2, TypeError, 'options must be an object, but got 2'],
    [{ weight: 2 }, TypeError, unknown('weight', '2')],
    [{ cost: -1 }, RangeError, 'cost must be a finite number of 0 or more, but got -1'],
    [{ cost: NaN }, RangeError, 'cost must be a finite number of 0 or more, but got NaN'],
    [{ cost: Infinity }, RangeError, 'cost must be a finite number of 0 or more, but got Infinity'],
    [{ cost: '2' }, TypeError, 'cost must be a finite number of 0 or more, but got "2"'],
    [{ cost: 6 }, RangeError, 'cost must be at most 5, the limit of a rate, or it could never start, but got 6'],
    [{ priority: NaN }, RangeError, 'priority must be a number from -Infinity to Infinity, but got NaN'],
    [{ priority: 'high' }, TypeError, 'priority must be a number from -Infinity to Infinity, but got "high"'],
  ])('refuses %p', (options, Kind, message) => {
    const policy = new Policy({ rate: [{ limit: 100, interval: 60_000 }, rate] });
    expectRefusal(() => operator(policy, options), Kind, `${fn}: ${message}`);
  });
});

describe('steady', () => {
  it.each([
    [{ maxRetries: -1 }, RangeError, 'maxRetries must be a whole number of 0 or more, but got -1'],
    [{ idempotent: 'no' }, TypeError, 'idempotent must be true or false, but got "no"'],
    [{ isSuccess: true }, TypeError, 'isSuccess must be a function, but got true'],
    [{ onRetry: 'log' }, TypeError, 'onRetry must be a function, but got "log"'],
    [{ patience: 5 }, TypeError, unknown('patience', '5')],
  ])('refuses %j', (options, Kind, message) => {
    expectRefusal(() => steady(new Pacer(), options), Kind, `steady: ${message}`);
  });
});
