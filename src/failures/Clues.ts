import type { Failure } from './Failure';

/** Headers as clients keep them: behind a `get`, or as a plain object. */
export type HeaderBag = { get(name: string): unknown } | Record<string, unknown>;

/** What one error says of itself, apart from any error that it wraps. */
export interface Clues {
  /** What went wrong. A status of 300 or more outweighs any kind but a cancel. */
  kind?: Exclude<Failure['kind'], 'status' | 'unknown'> | undefined;
  status?: number | undefined;
  method?: string | undefined;
  url?: string | undefined;
  headers?: HeaderBag | undefined;
  /** Set where the client knows better than the kind or the status would say. */
  isTransient?: boolean | undefined;
  isRefusal?: boolean | undefined;
  isUnsent?: boolean | undefined;
  /** A wait in ms that outweighs any header. */
  wait?: number | undefined;
  /** A wait in ms that the body or the SDK states. It holds where the headers state none. */
  bodyWait?: number | undefined;
  /** The error that this one wraps. */
  cause?: unknown;
}

/** The fields that most errors have. Text that is missing, or is no text, is ''. */
export interface Label {
  readonly name: string;
  readonly message: string;
  readonly code: unknown;
}

/** An error's label, and the clues that the readers so far have found. */
export type Found = Label & Readonly<Clues>;

/**
 * Reads the errors of one family of clients, and gives `undefined` for any other. A field that it gives replaces the
 * one found before. It is written as a method, so that each reader may declare the shape that it knows. Nothing vouches
 * for that shape, so a reader may throw, and is then passed over.
 */
export type Reader = { read(found: Found, error: object): Clues | undefined }['read'];
