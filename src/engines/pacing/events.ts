/**
 * - `'flowing'`: calls go as they come.
 * - `'paced'`: calls go at a pace that has been learnt.
 * - `'paused'`: calls wait for the server, and one at a time goes as a probe.
 * - `'down'`: patience has run out, and calls fail at once.
 */
export type PacerState = 'flowing' | 'paced' | 'paused' | 'down';

/**
 * What a pacer does, and why. `route` is `undefined` where all calls are meant, and for calls with no route.
 * - `'retry'`: a call is to be sent again.
 * - `'pause'`: calls begin to wait, for `retryAfter` ms at first. It has no `error` where a quota is spent.
 * - `'resume'`: they go on.
 * - `'pace'`: it has slowed down, or with `null` for both figures, dropped its limit.
 * - `'down'`: it gives up.
 */
export type PacerEvent =
  | { readonly type: 'retry'; readonly error: unknown; readonly route: string | undefined }
  | { readonly type: 'down'; readonly error: unknown; readonly route: string | undefined }
  | {
      readonly type: 'pause';
      readonly error?: unknown;
      readonly route: string | undefined;
      readonly retryAfter: number;
    }
  | { readonly type: 'resume'; readonly route: string | undefined }
  | { readonly type: 'pace'; readonly perSecond: number | null; readonly concurrency: number | null };
