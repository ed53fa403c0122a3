// How each runtime is started on a bundle. None may reach beyond loopback, so updates and telemetry are off.
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { noOtherNode, otherNode } from '../support/otherNode.mts';
import type { Family } from './types.mts';

export interface Launch {
  /** An empty folder, but for `main.mjs`, the bundle. It is the working directory. */
  readonly folder: string;
  /** A page that loads the bundle. */
  readonly page: string;
}

export interface Runtime {
  readonly name: string;
  readonly family: Family;
  /** Why it cannot be tried on this machine. */
  readonly skip?: string | false;
  command(launch: Launch): [file: string, ...args: string[]];
}

export const QUIET_ENV = {
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  MOZ_CRASHREPORTER_DISABLE: '1',
  NO_COLOR: '1',
};

export const installed = (path: string): string => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));

const NODE_ARGS = ['--expose-gc', 'main.mjs'];

const node = (version: string): Runtime => ({
  name: `node-${version}`,
  family: 'node',
  skip: noOtherNode,
  command: () => [otherNode(version), ...NODE_ARGS],
});

export const RUNTIMES: Runtime[] = [
  { name: 'node', family: 'node', command: () => [process.execPath, ...NODE_ARGS] },
  // This one cancels the body of a `Request` when a clone of it is collected.
  node('22.17.1'),
  node('26.10.0'),
  { name: 'bun', family: 'bun', command: () => [installed('.bin/bun'), '--no-install', 'main.mjs'] },
  { name: 'deno', family: 'deno', command: () => [installed('.bin/deno'), 'run', '--allow-net=127.0.0.1', 'main.mjs'] },
  { name: 'workerd', family: 'workerd', command: workerd },
  { name: 'chromium', family: 'chromium', command: chromium },
  { name: 'firefox', family: 'firefox', command: firefox },
];

function workerd({ folder }: Launch): [string, ...string[]] {
  const config = `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "main", worker = (modules = [(name = "main", esModule = embed "main.mjs")], compatibilityDate = "2026-01-01")),
      (name = "internet", network = (allow = ["127.0.0.1/32"], tlsOptions = (trustBrowserCas = true))),
    ]);`;
  writeFileSync(join(folder, 'config.capnp'), config);
  return [installed('.bin/workerd'), 'test', 'config.capnp'];
}

function chromium({ folder, page }: Launch): [string, ...string[]] {
  return [
    findBrowser('CHROMIUM_PATH', ['chromium', 'chromium-browser', 'google-chrome']),
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    `--user-data-dir=${folder}`,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    page,
  ];
}

const FIREFOX_PREFERENCES = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.update.auto': false,
  'app.normandy.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.update.enabled': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'toolkit.telemetry.enabled': false,
};

function firefox({ folder, page }: Launch): [string, ...string[]] {
  const lines = Object.entries(FIREFOX_PREFERENCES).map(
    ([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});`,
  );
  writeFileSync(join(folder, 'user.js'), lines.join('\n'));
  return [
    findBrowser('FIREFOX_PATH', ['firefox-esr', 'firefox']),
    '--headless',
    '--no-remote',
    '--profile',
    folder,
    page,
  ];
}

function findBrowser(setting: string, names: string[]): string {
  const folders = (process.env['PATH'] ?? '').split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  const found = process.env[setting] || onPath;
  if (!found)
    throw new Error(`${names[0]} is not on PATH. Install it (apt-get install ${names[0]}), or set ${setting}.`);
  return found;
}
