import { runProgram } from './runProgram';

const operators = ['orderedMerge', 'failFastOrdered', 'settleEach'];

describe('in a real Node process', () => {
  it('a plain for await dies of a later promise that rejects first', () => {
    const { status, stderr, stdout } = runProgram('rejections.mjs', { args: ['for await'] });
    expect(stderr).toMatch(/ERR_UNHANDLED_REJECTION/);
    expect(stdout).not.toMatch(/caught/);
    expect(status).toBe(1);
  });

  it.each(operators)('%s survives those promises: running, queued, after a failure, after unsubscribe', (name) => {
    expect(runProgram('rejections.mjs', { args: [name] })).toEqual({ status: 0, stdout: 'survived', stderr: '' });
  });

  it('1,000,000 inputs from a generator pass in a 64 MB heap', () => {
    const result = runProgram('million.mjs', { flags: ['--max-old-space-size=64'] });
    expect(result).toEqual({ status: 0, stdout: '1000000', stderr: '' });
  });

  it('fromPages watches for a cycle among 160 MB of cursors in a 64 MB heap', () => {
    const result = runProgram('manyCursors.mjs', { flags: ['--max-old-space-size=64'] });
    expect(result).toEqual({ status: 0, stdout: '20000', stderr: '' });
  });

  it('a reader holds back the tasks and pages of the other build', () => {
    expect(runProgram('streamsAcrossBuilds.mjs').stdout).toBe('3 pages, 5 tasks\n3 pages, 5 tasks');
  });

  it.each(operators)('%s keeps no delivered task reachable', (name) => {
    expect(runProgram('reachable.mjs', { args: [name], flags: ['--expose-gc'] }).stdout).toBe('0 of 20');
  });
});
