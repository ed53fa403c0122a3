import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { answer, cut, refusedUrl, serve } from '../../support/server';
import { programOf } from './runProgram';

let program: ReturnType<typeof programOf> | undefined;
afterEach(() => {
  program?.remove();
  program = undefined;
});

const range = (length) => Array.from({ length }, (_, index) => index);
const sendJson = (value, headers = {}) => answer(200, JSON.stringify(value), headers);
const refuseFor = (ms) => answer(429, '', { 'retry-after-ms': ms });

it('every guide is run, here or beside the SDKs', () => {
  const tests = [__filename, join(__dirname, '../../clients/guide.test.mts')].map((file) => readFileSync(file)).join();
  const guides = readdirSync(join(__dirname, '../../../docs/guides')).map((file) => file.replace('.md', ''));
  expect(guides.filter((guide) => !tests.includes(`programOf('${guide}')`))).toEqual([]);
});

describe('the guide that copies pages', () => {
  const recordsOf = (page) => range(3).map((index) => ({ id: page * 3 + index, name: 'Zoë' }));
  const linesOf = (pages) => pages.flatMap(recordsOf).map((record) => `${JSON.stringify(record)}\n`);
  const copied = () => readFileSync(program.path('out'), 'utf8');
  beforeEach(() => (program = programOf('copy-pages')));

  /** Serves five pages. The first requests for a page get its troubles, in turn. */
  async function servePages(troubles = {}) {
    const asked = [];
    const { url } = await serve((request, response) => {
      const page = Number(request.url.split('page=')[1] ?? 0);
      const next = page < 4 ? `, </items?fields=id,name&page=${page + 1}>; rel="next"` : '';
      const send = sendJson(recordsOf(page), { link: `</items?page=0>; rel="first"${next}` });
      asked.push(page);
      (troubles[page]?.shift() ?? send)(request, response);
    });
    return { args: [`${url}items`, 'out'], asked };
  }

  it('gets through a refusal and a cut, stops at Ctrl-C in a long wait, and goes on from there', async () => {
    const { args, asked } = await servePages({ 1: [refuseFor(10)], 2: [cut()], 3: [refuseFor(3_600_000)] });
    const first = program.run(args);
    await first.until(({ stderr }) => stderr.endsWith('\r9 records') && asked.includes(3));
    first.child.kill('SIGINT');
    expect(await first).toMatchObject({
      status: 1,
      stderr: '\r3 records\r6 records\r9 records\nStopped. Run it again to go on.\n',
    });
    expect(asked.splice(0)).toEqual([0, 1, 1, 2, 2, 3]);

    expect(await program.run(args)).toMatchObject({ status: 0, stderr: expect.stringContaining('Done: 15 records') });
    expect(await program.run(args)).toMatchObject({ status: 0, stderr: '\nDone: 15 records.\n' });
    expect(asked).toEqual([3, 4]);
    expect(copied()).toBe(linesOf(range(5)).join(''));
  });

  it('writes each record once, though it is killed in each of the three writes that save a page', async () => {
    const { args } = await servePages();
    const flags = ['--import', pathToFileURL(join(__dirname, 'killAtWrite.mjs')).href];
    // A run makes one write as it starts, and the first run two more. Each run here saves one page before it dies.
    const linesAtKill = [];
    for (const KILL_AT of ['7', '6', '7']) {
      expect(await program.run(args, { flags, env: { KILL_AT } })).toMatchObject({ signal: 'SIGKILL' });
      const { count } = JSON.parse(readFileSync(program.path('out.bookmark'), 'utf8'));
      linesAtKill.push({ saved: count, written: copied().split('\n').length - 1 });
    }
    expect(linesAtKill).toEqual([
      { saved: 3, written: 4 },
      { saved: 6, written: 9 },
      { saved: 9, written: 12 },
    ]);
    expect(await program.run(args)).toMatchObject({ status: 0 });
    expect(copied()).toBe(linesOf(range(5)).join(''));
  });

  it('keeps what the file held before, names a lasting failure, and refuses a file that has shrunk', async () => {
    const { args } = await servePages({ 1: [answer(404)] });
    writeFileSync(program.path('out'), 'mine\n');
    expect(await program.run(args)).toMatchObject({ status: 1, stderr: expect.stringContaining('status 404') });
    expect(copied()).toBe(['mine\n', ...linesOf([0])].join(''));

    writeFileSync(program.path('out'), '');
    expect(await program.run(args)).toMatchObject({ status: 1, stderr: expect.stringContaining('out has shrunk') });
    expect(copied()).toBe('');
  });
});

it('the GraphQL guide repeats a throttled query and a failed one, and stops at an error beside data', async () => {
  const page = (name, endCursor) => ({
    data: { viewer: { repositories: { nodes: [{ name }], pageInfo: { hasNextPage: name !== 'last', endCursor } } } },
  });
  const answers = [
    sendJson(page('first', 'a')),
    sendJson({ errors: [{ type: 'RATE_LIMITED', message: 'Too fast' }] }, { 'retry-after-ms': 10 }),
    sendJson(page('second', 'b')),
    answer(500),
    sendJson(page('last', 'c')),
    sendJson({ ...page('partial', 'a'), errors: [{ message: 'One field is forbidden' }] }),
  ];
  const cursors = [];
  const { url, requests } = await serve(async (request, response) => {
    cursors.push((await json(request)).variables.after);
    answers.shift()(request, response);
  });
  program = programOf('graphql');
  const list = () => program.run([url], { env: { TOKEN: 'dummy' } });

  expect(await list()).toMatchObject({ status: 0, lines: ['first', 'second', 'last'] });
  expect(cursors.splice(0)).toEqual([undefined, 'a', 'a', 'b', 'b']);
  expect(requests[0].headers.authorization).toBe('Bearer dummy');

  expect(await list()).toMatchObject({ status: 1, lines: [], stderr: expect.stringContaining('field is forbidden') });
  expect(cursors).toStrictEqual([undefined]);
});

describe('the guide for many hosts', () => {
  const urlsAt = (url, count) => range(count).map((id) => `${url}${id}`);
  beforeEach(() => (program = programOf('many-hosts')));

  it('finishes the healthy hosts while more calls wait for dead ones than a batch has places by default', async () => {
    const [hung, sick, healthy] = [await serve(() => {}), await serve(answer(503)), await serve(answer(200, 'four'))];
    const dead = [hung.url, sick.url, await refusedUrl()].flatMap((url) => urlsAt(url, 70));
    writeFileSync(program.path('urls'), [...dead, ...urlsAt(healthy.url, 10)].join('\n'));

    const running = program.run(['urls', '600']);
    await running.until(({ stdout }) => stdout.split('\n').length > 10 && hung.requests.length >= 4);
    running.child.kill();
    expect((await running).lines.sort()).toEqual(urlsAt(healthy.url, 10).map((url) => `${url} 4 bytes`));
    expect([healthy.requests.length, hung.requests.length]).toEqual([10, 4]);
  });

  it('gives up on dead hosts, with a line for each URL', async () => {
    const urls = [...urlsAt((await serve(() => {})).url, 20), ...urlsAt(await refusedUrl(), 20), 'nonsense'];
    writeFileSync(program.path('urls'), urls.join('\n'));
    const { status, lines } = await program.run(['urls', '0.1']);
    expect(status).toBe(0);
    expect(lines.map((line) => /^(\S+) \w+Error: /.exec(line)?.[1]).sort()).toEqual(urls.sort());
  });
});

describe('the guide for a token that expires', () => {
  const ITEMS = range(8).map(String);

  /** Runs the guide on an API whose answer `judge` picks, from the token's number and whether the item is new to it. */
  async function load(lives: number[], judge) {
    const [sent, auth] = [[], { tokens: 0, credentials: '' }];
    const { url } = await serve((request, response) => {
      if (request.url === '/token') {
        auth.credentials = request.headers.authorization;
        return sendJson({ expires_in: lives[auth.tokens], access_token: `${++auth.tokens}` })(request, response);
      }
      const [item, token] = [request.url.slice(1), Number(request.headers.authorization.replace('Bearer ', ''))];
      const isNew = !sent.some((call) => call.item === item);
      sent.push({ item, token });
      (judge(token, isNew) ?? answer(200, item))(request, response);
    });
    program = programOf('expiring-token');
    const args = [`${url}token`, ...ITEMS.map((item) => url + item)];
    const result = await program.run(args, { env: { CLIENT_ID: 'id', CLIENT_SECRET: 'dummy' } });
    const tokensOf = (item) => sent.filter((call) => call.item === item).map(({ token }) => token);
    return { ...result, ...auth, tokensOf };
  }

  it('sends no stale token after a wait that outlasts it, and renews it once for all calls', async () => {
    const result = await load([0.1, 3600], (token, isNew) => (token > 1 ? null : isNew ? refuseFor(150) : answer(401)));
    expect(result).toMatchObject({ status: 0, lines: ITEMS, tokens: 2, credentials: `Basic ${btoa('id:dummy')}` });
    expect(ITEMS.map(result.tokensOf)).toEqual(ITEMS.map(() => [1, 2]));
  });

  it('renews a revoked token once for all calls', async () => {
    const result = await load([3600, 3600], (token) => (token > 1 ? null : answer(401)));
    expect(result).toMatchObject({ status: 0, lines: ITEMS, tokens: 2 });
  });

  it('ends at a second 401', async () => {
    const result = await load(Array(20).fill(3600), () => answer(401));
    expect(result).toMatchObject({ status: 1, lines: [], stderr: expect.stringContaining('status 401') });
    expect(result.tokensOf('0')).toHaveLength(2);
  });
});

describe('the guide for a slow batch', () => {
  beforeEach(() => (program = programOf('slow-batch')));

  it('tells of a pause with its cause, and counts the retries by cause', async () => {
    const troubles = { '/0': [refuseFor(20), answer(500)], '/1': [answer(404)], '/2': [cut()], '/3': [cut()] };
    const { url } = await serve((request, response) =>
      (troubles[request.url]?.shift() ?? sendJson(1))(request, response),
    );
    const { status, lines } = await program.run(range(6).map((id) => url + id));
    expect(status).toBe(0);
    expect(lines).toContainEqual(expect.stringMatching(/^pause: \d+ ms, HttpError 429$/));
    expect(lines).toContain('resume');
    expect(JSON.parse(lines.at(-1))).toEqual({
      fulfilled: 5,
      rejected: 1,
      running: 0,
      queued: 0,
      retries: { 'HttpError 429': 1, 'HttpError 500': 1, NetworkError: 2 },
    });
  });

  it('tells of a wrong port while the batch still waits', async () => {
    const running = program.run([await refusedUrl()]);
    await running.until(({ stdout }) => stdout.includes('\n'));
    running.child.kill();
    expect(await running).toMatchObject({ signal: 'SIGTERM' });
    expect((await running).lines[0]).toMatch(/^pause: \d+ ms, NetworkError$/);
  });
});
