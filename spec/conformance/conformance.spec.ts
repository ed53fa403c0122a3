import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { config, Subject, take, takeUntil } from 'rxjs';
import { observe, settle, thrower } from '../support/observe';
import { operators } from './operators';
import { sources } from './sources';
import { Surroundings } from './Surroundings';

const FALSY = [undefined, null, false, 0, '', NaN];

let around: Surroundings;
let unhandled: unknown[];

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick', 'queueMicrotask'] });
  around = new Surroundings();
  unhandled = [];
  config.onUnhandledError = (error) => unhandled.push(error);
  globalThis.addEventListener = around.page.addEventListener.bind(around.page);
  globalThis.removeEventListener = around.page.removeEventListener.bind(around.page);
});

afterEach(() => {
  jest.useRealTimers();
  config.onUnhandledError = null;
});

/** Lets a minute pass: enough for any retry here, and far short of the hour for which the waits last. */
async function letTimePass() {
  await settle();
  await jest.advanceTimersByTimeAsync(60_000);
  await settle();
}

async function outcomeOf(observable) {
  const seen = observe(observable);
  await letTimePass();
  return seen;
}

function expectNothingLeft() {
  expect({ leftovers: around.leftovers, unhandled }).toEqual({ leftovers: [], unhandled: [] });
}

/** Counts to 100, and keeps how far it got. */
function counter(onCount?: (count: number) => void) {
  const self = {
    count: 0,
    *[Symbol.iterator]() {
      while (self.count < 100) {
        self.count++;
        onCount?.(self.count);
        yield self.count;
      }
    },
  };
  return self;
}

it.each([
  ['operators', operators],
  ['sources', sources],
])('has a row for each file in src/%s', (folder, rows) => {
  const names = readdirSync(join(__dirname, '../../src', folder)).map((file) => parse(file).name);
  expect(Object.keys(rows).sort()).toEqual(names.sort());
});

describe.each(Object.entries({ ...operators, ...sources }))('%s', (_, { inlets, callbacks, waits, repeatable }) => {
  for (const [inlet, { make, passes = 'each' }] of Object.entries(inlets)) {
    describe(`through ${inlet}`, () => {
      it('passes falsy values unchanged', async () => {
        for (const value of FALSY) {
          const seen = await outcomeOf(make(around, { values: [value], end: 'complete' }));
          expect(seen).toStrictEqual({ values: [value], errors: [], completed: true });
          expectNothingLeft();
        }
      });

      it('passes errors unchanged, falsy ones too', async () => {
        for (const error of [...FALSY, Object.freeze(new Error('frozen'))]) {
          const seen = await outcomeOf(make(around, { end: { error } }));
          expect(seen).toStrictEqual({ values: [], errors: [error], completed: false });
          expect(seen.errors[0]).toBe(error);
          expectNothingLeft();
        }
      });

      if (passes === 'one') return;
      it('stops a synchronous producer when the consumer leaves between values', async () => {
        const leave = new Subject<void>();
        const values = counter((count) => count === 3 && leave.next());
        await outcomeOf(make(around, { values, end: 'complete' }).pipe(takeUntil(leave)));
        expect(values.count).toBe(3);
        expectNothingLeft();
      });

      if (passes === 'last') return;
      it('stops a synchronous producer when the consumer has had enough', async () => {
        const values = counter();
        const seen = await outcomeOf(make(around, { values, end: 'complete' }).pipe(take(3)));
        expect([seen.values, values.count]).toEqual([[1, 2, 3], 3]);
        expectNothingLeft();
      });
    });
  }

  for (const [callback, make] of Object.entries(callbacks)) {
    it(`fails with what ${callback} throws, and leaves nothing behind`, async () => {
      for (const error of [new Error('thrown'), undefined]) {
        const { errors } = await outcomeOf(make(around, thrower(error)));
        expect(errors).toHaveLength(1);
        expect(errors[0]).toBe(error);
        expectNothingLeft();
      }
    });
  }

  for (const [wait, make] of Object.entries(waits)) {
    it(`leaves nothing behind when unsubscribed with ${wait}`, async () => {
      const seen = await outcomeOf(make(around));
      expect(seen).toMatchObject({ errors: [], completed: false });
      expect(around.leftovers).not.toEqual([]);
      seen.unsubscribe();
      await settle();
      expectNothingLeft();
    });
  }

  it('does nothing until subscribed, and starts afresh for subscriptions side by side and in turn', async () => {
    const observable = repeatable.make(around);
    expectNothingLeft();
    for (const subscribers of [2, 1]) {
      const all = Array.from({ length: subscribers }, () => observe(observable));
      repeatable.prompt?.(around);
      await letTimePass();
      for (const seen of all) expect(seen).toEqual({ values: repeatable.gives, errors: [], completed: true });
      expectNothingLeft();
    }
  });
});
