import { readonly } from '@vue/reactivity';
import { NEVER, throwError } from 'rxjs';
import { Pacer, PacerGroup, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe } from '../support/observe';

describe('PacerGroup', () => {
  it('gives each key a pacer of its own, with the options as they were given', () => {
    const options = { concurrency: 1 };
    const group = new PacerGroup(options);
    options.concurrency = 9;
    for (const key of ['a', 'a', 1]) observe(NEVER.pipe(steady(readonly(group).get(key))));
    expect(['a', 1, '1'].map((key) => group.get(key).snapshot())).toMatchObject([
      { running: 1, queued: 1 },
      { running: 1, queued: 0 },
      { running: 0, queued: 0 },
    ]);
  });

  it('drops the least recently used beyond maxKeys', () => {
    const group = new PacerGroup({ maxKeys: 2 });
    const [a, b] = ['a', 'b', 'a', 'c'].map((key) => group.get(key));
    expect([group.get('a') === a, group.get('b') === b]).toEqual([true, false]);
  });

  it('drops one that is flowing before one that has been told to wait', () => {
    const group = new PacerGroup({ maxKeys: 2 });
    observe(throwError(() => httpError(429, { retryAfter: 900 })).pipe(steady(group.get('told'))));
    for (const key of ['b', 'c', 'd']) group.get(key);
    expect(group.get('told').state).toBe('down');
  });

  it('drops the oldest if all have been told to wait', () => {
    const group = new PacerGroup({ maxKeys: 2 });
    for (const key of ['a', 'b'])
      observe(throwError(() => httpError(429, { retryAfter: 900 })).pipe(steady(group.get(key))));
    group.get('c');
    expect(['b', 'a'].map((key) => group.get(key).state)).toEqual(['down', 'flowing']);
  });

  it('looks at only so many busy pacers at a time, and at others the next time', () => {
    const group = new PacerGroup({ maxKeys: 201 });
    for (let key = 0; key < 200; key++) observe(NEVER.pipe(steady(group.get(key))));
    const idle = group.get('idle');
    const snapshot = jest.spyOn(Pacer.prototype, 'snapshot');
    group.get('new');
    const looks = snapshot.mock.calls.length;
    snapshot.mockRestore();
    for (const key of 'abcde') group.get(key);
    expect(looks).toBeLessThan(100);
    expect(group.get('idle')).not.toBe(idle);
  });

  it('never drops one that has calls, and shrinks again when they end', () => {
    const group = new PacerGroup({ maxKeys: 2 });
    const pacers = Array.from({ length: 200 }, (_, key) => {
      const pacer = group.get(key);
      return { pacer, call: observe(NEVER.pipe(steady(pacer))) };
    });
    expect(pacers.filter(({ pacer }, key) => group.get(key) !== pacer)).toEqual([]);
    for (const { call } of pacers) call.unsubscribe();
    group.get('new');
    expect(group.get(100)).not.toBe(pacers[100].pacer);
  });

  it.each([
    [() => new PacerGroup({ maxKeys: 0 }), /^PacerGroup: maxKeys must be a whole number of 1 or more, but got 0$/],
    [() => new PacerGroup({ patience: -1 }), /^PacerGroup: patience must be/],
    [() => new PacerGroup({ maxkeys: 1 }), /^PacerGroup: "maxkeys" must be left out/],
    [() => new PacerGroup(null), /^PacerGroup: options must be an object/],
    [() => new PacerGroup().get(new URL('http://a')), /^PacerGroup.get: key must be a string or number/],
  ])('refuses bad input: %#', (make, message) => {
    expect(make).toThrow(message);
  });
});
