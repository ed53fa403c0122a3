import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { answer, serve } from '../support/server';

const demo = (...args) =>
  promisify(execFile)(process.execPath, ['--import', 'tsx', 'examples/terminal/main.mts', ...args]);
const endings = (output, title) =>
  [
    ...output
      .split('\n\n')
      .find((part) => part.startsWith(title))
      .matchAll(/^ {2}\/.*([✓✗!])/gm),
  ]
    .map((match) => match[1])
    .join('');

describe('the demo', () => {
  it('shows where each operator puts the broken chapter, then a batch that gets through, with its events', async () => {
    const { stdout } = await demo();
    expect(endings(stdout, 'orderedMerge')).toBe('✓✓✓✓✗!!!');
    expect(endings(stdout, 'failFastOrdered')).toMatch(/^[✓!]{4}✗!!!$/);
    expect(endings(stdout, 'settleEach')).toBe('✓✓✓✓✗✓✓✓');
    expect(stdout.match(/^\w+(?=: )/gm)).toEqual(['orderedMerge', 'failFastOrdered', 'settleEach', 'steady']);
    expect(stdout).toMatch(/\/400 {2}pause +the server answered 503\n.*\/400 {2}resume/s);
    expect(stdout).toMatch(/^ +[\d.]+ s {2}█{20} {2}400\/400 {2}done$/m);
    expect(stdout).toMatch(/^400 of 400 arrived, in order\. [1-9]\d* requests had to be sent again\.$/m);
    expect(stdout).not.toContain('\r');
  });

  it('ends quietly when its reader leaves, as `head` does', async () => {
    const running = demo();
    running.child.stdout.once('data', () => running.child.stdout.destroy());
    const { stdout, stderr } = await running;
    expect(stdout).toMatch(/^A local server/);
    expect(stderr).toBe('');
  });

  it('loads the URLs that it is given, and prints no control code from them', async () => {
    const server = await serve(answer(200, JSON.stringify({ title: 'A\u001b[2Jb' })));
    const { stdout } = await demo(`${server.url}one`, `${server.url}two`);
    expect(server.requests.length).toBe(6);
    expect(stdout).toMatch(/\/two .*✓ +A\ufffd\[2Jb/);
  });

  it('names an argument that is not a URL', async () => {
    await expect(demo('chapter-1')).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining('"chapter-1"') });
  });
});
