import { runProgram } from './runProgram';

const printing = (...lines: string[]) => ({ status: 0, stdout: lines.join('\n'), stderr: '' });

describe('in a real Node process', () => {
  it('a limiter or pacer whose waiting calls have all left lets the process exit', () => {
    expect(runProgram('waitersLeave.mjs')).toEqual(printing('timers', 'no timer'));
  });

  it('a watcher of a pacer or breaker does not keep the process alive, though a call that waits does', () => {
    expect(runProgram('watcherAlone.mjs')).toEqual(printing('paced open'));
  });

  it('a pacer keeps nothing of routes that are well', () => {
    expect(runProgram('manyRoutes.mjs', { flags: ['--expose-gc'] })).toEqual(printing('true flowing'));
  });

  it.each(['CircuitBreaker', 'RateLimiter', 'Pacer'])(
    'a %s lets 100,000 synchronous calls in on a flat stack',
    (name) => {
      expect(runProgram('manyWaiters.mjs', { args: [name] })).toEqual(printing('100000 in order, at 1 depth'));
    },
  );

  it.each(['RateLimiter', 'Pacer'])('a %s keeps nothing of calls that have ended or left', (name) => {
    const outcome = runProgram('longHistory.mjs', { args: [name], flags: ['--expose-gc'] });
    expect(outcome).toEqual(printing('0 1000000', '0 2'));
  });

  it('a call leaves a limiter in constant time, even behind a dear one', () => {
    expect(runProgram('leaveBehindDear.mjs')).toEqual(printing('1'));
  });

  it("breaker, limiter and pacer work with the other build's operators and errors", () => {
    const lines = [...Array(3).fill('waited and ran'), 'paused true'];
    expect(runProgram('policiesAcrossBuilds.mjs')).toEqual(printing(...lines, ...lines));
  });

  it('an async callback of a breaker or pacer that throws is no unhandled rejection', () => {
    expect(runProgram('asyncCallbacks.mjs')).toEqual(printing(...Array(8).fill('TypeError')));
  });
});
