// `redisStore` with a function for a client. The files that end in .test.mts have a real Redis.
import { firstValueFrom } from 'rxjs';
import { redisStore } from 'rxjs-steady/redis';

const rates = [{ limit: 2.5, interval: 999.5 }];

function ask(store, cost = 1) {
  const heard = [];
  const subscription = store.reserve(rates, cost).subscribe({
    next: (answer) => heard.push(answer),
    error: (error) => heard.push(error),
  });
  return { heard, subscription };
}

describe('redisStore', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('sends one command a call, with the keys of version 1', async () => {
    const send = jest.fn(async () => [30, 0]);
    const { heard } = ask(redisStore(send, 'github'), 0.5);
    await jest.advanceTimersByTimeAsync(0);
    const keys = ['starts', 'span', 'pause'].map((part) => `rxjs-steady:v1:{github}:${part}`);
    expect(send.mock.calls).toEqual([[['EVAL', expect.any(String), '3', ...keys, '0.5', '2.5', '1000']]]);
    expect([heard, jest.getTimerCount()]).toEqual([[{ wait: 30, isPaused: false }], 0]);
  });

  it.each([
    ['ioredis', (send) => ({ call: (...command) => send(command), sendCommand: 'not for us' })],
    [
      'node-redis',
      (send) => ({
        sendCommand() {},
        eval: (script, { keys, arguments: args }) => send(['EVAL', script, `${keys.length}`, ...keys, ...args]),
      }),
    ],
  ])('sends the same commands through a client of %s', async (_, clientOver) => {
    const [direct, throughClient] = [jest.fn(async () => [0, 0]), jest.fn(async () => [0, 0])];
    for (const store of [redisStore(direct, 'key'), redisStore(clientOver(throughClient), 'key')]) {
      ask(store);
      await store.pause(5);
    }
    expect(direct).toHaveBeenCalledTimes(2);
    expect(throughClient.mock.calls).toEqual(direct.mock.calls);
  });

  it.each([
    [1500.2, '1501'],
    [1e30, '10000000000000'],
  ])('tells Redis of a pause of %d ms as a whole number that it takes', async (ms, sent) => {
    const send = jest.fn(async () => 0);
    await redisStore(send, 'key').pause(ms);
    expect(send.mock.calls[0][0].slice(-2)).toEqual(['rxjs-steady:v1:{key}:pause', sent]);
  });

  it('reads a pause, from a client that gives numbers as strings too', async () => {
    const { heard } = ask(redisStore(async () => ['250', '1'], 'key'));
    await jest.advanceTimersByTimeAsync(0);
    expect(heard).toEqual([{ wait: 250, isPaused: true }]);
  });

  it.each(['NOAUTH Authentication required.', "ERR unknown command 'EVAL'"])('fails at once on %s', async (message) => {
    const error = new Error(message);
    const { heard } = ask(redisStore(() => Promise.reject(error), 'key'));
    await jest.advanceTimersByTimeAsync(0);
    expect([heard, jest.getTimerCount()]).toEqual([[error], 0]);
  });

  it.each([new Error('LOADING Redis is loading the dataset in memory'), undefined])(
    'is soon over a passing failure: %s',
    async (error) => {
      const send = jest.fn(async () => [0, 0]).mockRejectedValueOnce(error);
      const { heard } = ask(redisStore(send, 'key'));
      await jest.advanceTimersByTimeAsync(50);
      expect(heard).toEqual([{ wait: 0, isPaused: false }]);
    },
  );

  it('tries again until patience runs out, and then gives the last error', async () => {
    let last;
    const send = jest.fn(() => {
      throw (last = new Error('The client is closed'));
    });
    const { heard } = ask(redisStore(send, 'key'));
    await jest.advanceTimersByTimeAsync(29_999);
    expect(heard).toEqual([]);
    await jest.advanceTimersByTimeAsync(1);
    expect(heard[0]).toBe(last);
    expect(send.mock.calls.length).toBeLessThan(70);
    expect(jest.getTimerCount()).toBe(0);
  });

  it('tells of silence, and sends no command twice', async () => {
    const send = jest.fn(() => new Promise(() => {}));
    const store = redisStore(send, 'key', { patience: 2 ** 32 });
    const { heard } = ask(store);
    await jest.advanceTimersByTimeAsync(2 ** 32 - 1);
    expect(heard).toEqual([]);
    await jest.advanceTimersByTimeAsync(1);
    expect(heard[0].message).toBe('Redis gave no answer within patience (4294967296 ms)');
    expect(send).toHaveBeenCalledTimes(1);
    ask(store);
    expect(send).toHaveBeenCalledTimes(2);
  });

  it('stops trying when it is unsubscribed', async () => {
    const { subscription } = ask(redisStore(() => Promise.reject(null), 'key'));
    await jest.advanceTimersByTimeAsync(100);
    subscription.unsubscribe();
    expect(jest.getTimerCount()).toBe(0);
  });

  it('gives a command that was left to one caller of the same cost, and only until it is answered', async () => {
    const replies = [];
    const store = redisStore(() => new Promise((resolve) => replies.push(resolve)), 'key');
    ask(store).subscription.unsubscribe();
    const [dearer, heir, third] = [ask(store, 2), ask(store), ask(store)];
    replies[0]([7, 0]);
    await jest.advanceTimersByTimeAsync(0);
    expect([dearer, heir, third].map(({ heard }) => heard.length)).toEqual([0, 1, 0]);

    third.subscription.unsubscribe();
    replies[2]([0, 0]);
    await jest.advanceTimersByTimeAsync(0);
    ask(store);
    expect(replies).toHaveLength(4);
  });

  it('keeps a command that was left when an earlier one is answered', async () => {
    const replies = [];
    const store = redisStore(() => new Promise((resolve) => replies.push(resolve)), 'key');
    ask(store);
    ask(store).subscription.unsubscribe();
    replies[0]([0, 0]);
    await jest.advanceTimersByTimeAsync(0);
    ask(store);
    expect(replies).toHaveLength(2);
  });

  it('does not hand on an answer whose caller left as it came', async () => {
    const send = jest.fn(async () => [0, 0]);
    const store = redisStore(send, 'key');
    await firstValueFrom(store.reserve(rates, 1));
    ask(store);
    expect(send).toHaveBeenCalledTimes(2);
  });

  it.each([
    ['OK', '"OK"'],
    [[1, 2], '"1,2"'],
    [{ result: [0, 0] }, '[object Object]'],
  ])('shows the bad reply %j', async (reply, shown) => {
    const { heard } = ask(redisStore(async () => reply, 'key'));
    await jest.advanceTimersByTimeAsync(0);
    expect(heard[0].message).toMatch(`but got ${shown}`);
  });

  it.each(
    [undefined, 'OK', '0,0', [], [0], [-1, 0], [1, 2], [0, 0, 0], [null, 0], { result: [0, 0] }].map((reply) => [
      reply,
    ]),
  )('fails at once on the reply %j', async (reply) => {
    const { heard } = ask(redisStore(async () => reply, 'key'));
    await jest.advanceTimersByTimeAsync(0);
    expect(heard[0].message).toMatch("redisStore: the client's reply must be the two whole numbers");
  });

  const send = async () => [0, 0];
  it.each([
    [[undefined, 'key'], TypeError, 'client must be a node-redis or ioredis client'],
    [[Promise.resolve(), 'key'], TypeError, 'but got [object Promise]'],
    [[{ eval: send }, 'key'], TypeError, 'client must be'],
    [[send], TypeError, 'key must be a string, not empty and with no braces, but got undefined'],
    [[send, ''], TypeError, 'key must be'],
    [[send, '}a'], TypeError, 'but got "}a"'],
    [[send, 'a}'], TypeError, 'key must be'],
    [[send, 'key', 2000], TypeError, 'options must be an object, but got 2000'],
    [[Object.create(null), 'key'], TypeError, 'but got [object Object]'],
    [[send, 'key', null], TypeError, 'options must be an object, but got null'],
    [[send, 'key', { patience: '1' }], TypeError, 'patience must be a number above 0, but got "1"'],
    [[send, 'key', { patience: 0 }], RangeError, 'patience must be a number above 0, but got 0'],
    [[send, 'key', { patience: NaN }], RangeError, 'patience must be'],
    [[send, 'key', { timeout: 1 }], TypeError, '"timeout" must be left out'],
  ])('refuses bad arguments (%#)', (args, Kind, message) => {
    expect(() => redisStore(...args)).toThrow(Kind);
    expect(() => redisStore(...args)).toThrow(message);
  });
});
