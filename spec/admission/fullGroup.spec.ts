import { VirtualTimeScheduler, throwError } from 'rxjs';
import { circuitBreak, CircuitBreaker, CircuitBreakerGroup } from 'rxjs-steady';
import { observe } from '../support/observe';

const fail = (breaker) => observe(throwError(() => 'error').pipe(circuitBreak(breaker)));

function groupWithOpen(count: number, options = {}) {
  const group = new CircuitBreakerGroup(options);
  const open = Array.from({ length: count }, (_, key) => group.get(key));
  for (const breaker of open) breaker.isolate();
  return { group, open };
}

afterEach(() => jest.restoreAllMocks());

describe('a CircuitBreakerGroup that is full', () => {
  it('keeps the state of two live hosts beside 999 open breakers', () => {
    const { group } = groupWithOpen(999);
    for (let round = 0; round < 3; round++) for (const host of ['a', 'b']) fail(group.get(host));
    expect(['a', 'b'].map((host) => group.get(host).snapshot().failures)).toEqual([3, 3]);
  });

  it('looks at a constant number of breakers for each miss', () => {
    const { group } = groupWithOpen(999);
    const state = jest.spyOn(CircuitBreaker.prototype, 'state', 'get');
    for (let miss = 0; miss < 1000; miss++) group.get(`host ${miss}`);
    expect(state.mock.calls.length).toBeLessThan(4 * 1000);
  });

  it('lets idle open breakers keep half of the room, and drops the oldest of them first', () => {
    const { group, open } = groupWithOpen(5, { maxKeys: 6 });
    for (let miss = 0; miss < 20; miss++) group.get(`host ${miss}`);
    expect([4, 3, 2, 1].map((key) => group.get(key) === open[key])).toEqual([true, true, true, false]);
  });

  it('counts an open breaker that is used again as recent', () => {
    const { group, open } = groupWithOpen(2, { maxKeys: 4 });
    for (let round = 0; round < 5; round++) {
      for (let miss = 0; miss < 4; miss++) group.get(`host ${round} ${miss}`);
      expect([group.get(1), group.get(0)].map((breaker) => open.indexOf(breaker))).toEqual([1, 0]);
    }
  });

  it('drops an old breaker that has closed since, before a live one', () => {
    const { group, open } = groupWithOpen(1, { maxKeys: 3 });
    const [, live] = ['a', 'b', 'c'].map((host) => group.get(host));
    open[0].reset();
    group.get('d');
    expect(group.get('b')).toBe(live);
    expect(group.get(0)).not.toBe(open[0]);
  });

  it('keeps a half-open breaker that is in use, however many others come and go', () => {
    const scheduler = new VirtualTimeScheduler();
    const group = new CircuitBreakerGroup({ maxKeys: 2, failureThreshold: 1, resetTimeout: 0, scheduler });
    fail(group.get('ailing'));
    for (let miss = 0; miss < 20; miss += 2) {
      group.get(miss);
      group.get(miss + 1);
      expect(group.get('ailing').state).toBe('half-open');
    }
  });

  it('leaves live hosts their half, however often an open breaker was used before', () => {
    const { group, open } = groupWithOpen(1, { maxKeys: 4 });
    for (const key of ['a', 'b', 'c', 'd', 0, 0, 0]) group.get(key);
    for (const key of [1, 2]) group.get(key).isolate();
    for (let miss = 0; miss < 10; miss++) group.get(`host ${miss}`);
    expect(group.get(0)).not.toBe(open[0]);
  });

  it('works with room for one', () => {
    const { group, open } = groupWithOpen(1, { maxKeys: 1 });
    expect(group.get('a')).toBe(group.get('a'));
    expect(group.get(0)).not.toBe(open[0]);
  });
});
