import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createRequire } from 'node:module';
import { after, describe, it } from 'node:test';
import { serveBook } from '../../examples/angular/server/bookServer.mts';
import { findChromium } from './support/browser.mts';

const APP = new URL('../../examples/angular/', import.meta.url);
const { origin, close } = await serveBook({ wait: async () => {} });

/** Sends the path as it is. `fetch` would tidy it first. */
function statusOf(path: string, method = 'GET'): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    request(origin, { path, method }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end();
  });
}

describe("the example's server", () => {
  after(close);

  it('serves the build folder, and nothing outside it', async () => {
    assert.equal(await statusOf('/'), 200);
    assert.equal(await statusOf('/main.js'), 200);
    for (const path of ['/../src/index.html', '/..%2fsrc/index.html', '/..\\src\\index.html', '//main.js', '/%00.js']) {
      assert.equal(await statusOf(path), 404, path);
    }
  });

  it('refuses a chapter that the book lacks', async () => {
    assert.equal(await statusOf('/api/chapters/8'), 200);
    for (const chapter of ['0', '9', '-1', '1.5', '01', 'length', '1/other']) {
      assert.equal(await statusOf(`/api/chapters/${chapter}`), 404, chapter);
    }
  });

  it('has a hundred stamps', async () => {
    assert.equal(await statusOf('/api/stamps/100'), 200);
    for (const stamp of ['0', '101', '1/likes']) assert.equal(await statusOf(`/api/stamps/${stamp}`), 404, stamp);
  });

  it('limits only the requests that ask for it', async () => {
    const send = async (query: string) =>
      new Set(await Promise.all(Array.from({ length: 100 }, () => statusOf(`/api/stamps/1?${query}`))));
    assert.deepEqual(await send('limited=true'), new Set([200, 429]));
    assert.deepEqual(await send('limited=false'), new Set([200]));
  });

  it('refuses an unknown fault, a bad attempt, and a target that is no path', async () => {
    for (const query of ['fault=worse', 'fault=', 'attempt=0', 'attempt=x']) {
      assert.equal(await statusOf(`/api/chapters/1?${query}`), 400, query);
    }
    assert.equal(await statusOf('*', 'OPTIONS'), 400);
  });

  it('refuses the wrong method', async () => {
    assert.equal(await statusOf('/api/chapters/1', 'POST'), 405);
    assert.equal(await statusOf('/api/chapters/1/likes'), 405);
    assert.equal(await statusOf('/', 'DELETE'), 405);
  });
});

describe("the example's install", () => {
  it('gives the package the same copy of rxjs as the app', () => {
    const fromApp = createRequire(APP);
    const entry = fromApp.resolve('rxjs-steady');
    assert.match(entry, /angular[\\/]node_modules[\\/]rxjs-steady/);
    assert.equal(createRequire(entry).resolve('rxjs'), fromApp.resolve('rxjs'));
  });

  it('has a lock file that names neither a registry nor the tarball', () => {
    assert.doesNotMatch(readFileSync(new URL('package-lock.json', APP), 'utf8'), /"resolved"|\.tgz/);
  });
});

describe('finding Chromium', () => {
  it('prefers CHROMIUM_PATH', () => {
    assert.equal(findChromium({ ...process.env, CHROMIUM_PATH: process.execPath }), process.execPath);
  });

  it('says what to do if there is none', () => {
    assert.throws(() => findChromium({ PATH: '' }), /Install it .* or set CHROMIUM_PATH/);
    assert.throws(() => findChromium({ CHROMIUM_PATH: 'no-such-browser' }), /"no-such-browser", and there is no such/);
  });
});
