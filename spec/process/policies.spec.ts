import { runProgram } from './runProgram';

describe('in a real Node process', () => {
  it('a tripped breaker lets the process exit', () => {
    expect(runProgram('idleBreaker.mjs')).toEqual({ status: 0, stdout: 'open with no timer', stderr: '' });
  });

  it.each([
    ['UTC', 0],
    ['America/Los_Angeles', 480],
    ['Asia/Kolkata', -330],
  ])('all three HTTP date forms are read as GMT in %s', (TZ, offset) => {
    expect(runProgram('httpDates.mjs', { env: { TZ } }).stdout).toBe(`${offset} 30000,30000,30000`);
  });

  it('the two entry points share their classes, and the ESM and CommonJS builds work together', () => {
    expect(runProgram('bothBuilds.mjs')).toEqual({ status: 0, stdout: 'true\n0\n1', stderr: '' });
  });
});
