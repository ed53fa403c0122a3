import { isPlatformServer, PlatformLocation } from '@angular/common';
import { DOCUMENT, inject, InjectionToken, NgZone, PLATFORM_ID } from '@angular/core';
import type { PacerOptions } from 'rxjs-steady';
import { makeOrigin } from './Origin';
import { PacerPool } from './PacerPool';

/** An interceptor's options. Each interceptor has a function of its own, by which its pacers are found. */
export type OptionsOf = (origin: string) => PacerOptions | undefined;

/** Someone is watching a spinner; on a server, a blank page. */
const PATIENCE = { browser: 15_000, server: 2000 };

/** All the pacers of one application. A server makes an application for each render, so renders share none. */
export class AppPacers {
  readonly #isServer = isPlatformServer(inject(PLATFORM_ID));
  // A server's document throws if it is asked for its `baseURI`.
  readonly #base = this.#isServer ? inject(PlatformLocation).href : inject(DOCUMENT).baseURI;
  readonly #zone = inject(NgZone);
  readonly #pools = new WeakMap<OptionsOf, PacerPool>();

  /**
   * Neither part holds a password or a query, so both are fit for a log.
   * A URL that cannot be resolved has the origin `'null'`. A later interceptor may yet complete it.
   */
  locate(url: string): { origin: string; path: string } {
    // A base that is no URL, as in a render that was given none, would spoil even an absolute URL.
    const resolved = parse(url, this.#base) ?? parse(url);
    if (!resolved) return { origin: 'null', path: url.replace(/[?#].*/s, '') };
    // `URL.origin` is 'null' for every scheme of an app's own, such as capacitor://.
    return { origin: `${resolved.protocol}//${resolved.host}`, path: resolved.pathname };
  }

  poolOf(optionsOf: OptionsOf): PacerPool {
    const patience = this.#isServer ? PATIENCE.server : PATIENCE.browser;
    const pool =
      this.#pools.get(optionsOf) ?? new PacerPool((name) => makeOrigin(optionsOf(name), patience, this.#zone));
    this.#pools.set(optionsOf, pool);
    return pool;
  }
}

export const APP_PACERS = /* @__PURE__ */ new InjectionToken('rxjs-steady pacers', { factory: () => new AppPacers() });

function parse(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}
