/** A request, as the server saw it. */
export interface Seen {
  readonly method: string;
  readonly body: string;
  isClosed: boolean;
}

export type Family = 'node' | 'bun' | 'deno' | 'workerd' | 'chromium' | 'firefox';

/** What a bundle is told of where it runs, as the constant `SETTING`. */
export interface Setting {
  readonly runtime: string;
  readonly family: Family;
  readonly origin: string;
  readonly otherOrigin: string;
  readonly refusingOrigin: string;
  readonly selfSignedOrigin: string;
}

/** One entry for each case that ran. They are compared outside the runtime, where `node:assert` is. */
export type Report = { readonly name: string; readonly actual: unknown; readonly expected: unknown }[];
