import { isPlatformServer, PlatformLocation } from '@angular/common';
import { DestroyRef, DOCUMENT, inject, InjectionToken, PLATFORM_ID } from '@angular/core';
import { Pacer, type PacerOptions } from 'rxjs-steady';
import { checkedAs, isOptions, refuse } from './check';
import { PacerPool, type Lease } from './PacerPool';

/** An interceptor's options. Each interceptor has a function of its own, by which its pacers are found. */
export type OptionsOf = (origin: string) => PacerOptions | undefined;

/** Someone is watching a spinner; on a server, a blank page. */
const PATIENCE = { browser: 15_000, server: 2000 };

/** All the pacers of one application. A server makes an application for each render, so renders share none. */
export class AppPacers {
  isDestroyed = false;

  readonly #isServer = isPlatformServer(inject(PLATFORM_ID));
  // A server's document throws if it is asked for its `baseURI`.
  readonly #base = this.#isServer ? inject(PlatformLocation).href : inject(DOCUMENT).baseURI;
  readonly #pools = new WeakMap<OptionsOf, PacerPool>();

  constructor() {
    inject(DestroyRef).onDestroy(() => (this.isDestroyed = true));
  }

  lease(optionsOf: OptionsOf, url: string): Lease {
    const pool = this.#pools.get(optionsOf) ?? new PacerPool((origin) => this.#make(optionsOf(origin)));
    this.#pools.set(optionsOf, pool);
    return pool.lease(originOf(url, this.#base));
  }

  #make(options: PacerOptions = {}): Pacer {
    if (!isOptions(options)) refuse('steadyInterceptor', "an origin's options", 'an object', options);
    const { patience = this.#isServer ? PATIENCE.server : PATIENCE.browser } = options;
    return checkedAs('steadyInterceptor', () => new Pacer({ ...options, patience }));
  }
}

export const APP_PACERS = /* @__PURE__ */ new InjectionToken('rxjs-steady pacers', { factory: () => new AppPacers() });

/** A URL that cannot be resolved has the origin `'null'`. A later interceptor may yet complete it. */
function originOf(url: string, base: string): string {
  // A base that is no URL, as in a render that was given none, would spoil even an absolute URL.
  const resolved = parse(url, base) ?? parse(url);
  // `URL.origin` is 'null' for every scheme of an app's own, such as capacitor://.
  return resolved ? `${resolved.protocol}//${resolved.host}` : 'null';
}

function parse(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}
