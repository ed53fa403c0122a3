import type { Outage } from '../gauntlet/Scene';
import type { Quota, Server } from '../gauntlet/servers';

export type Fields = Readonly<Record<string, string | number>>;

/** An HTTP response. A body that is not a string is sent as JSON. */
export interface Reply {
  readonly status: number;
  readonly headers?: Fields;
  readonly body: object | string;
}

/** What a server knows as it answers a request. */
export interface Moment {
  readonly input: number;
  /** In ms since 1970. */
  readonly now: number;
  /** The ms until it would take the request. */
  readonly wait: number;
  /** The index of the first limit that has no room for the request, or -1. */
  readonly spent: number;
  /** Whether the request came during a block, which an earlier request began. */
  readonly isBlocked: boolean;
  /** The state of the limit at an index, by default the first. */
  readonly quota: (index?: number) => Quota;
}

/** A public API as its documentation describes it, and a batch that is large enough to meet its limit. */
export interface Model {
  readonly name: string;
  readonly inputs: number;
  /** The mean ms of an answer. Each takes 0.5 to 1.5 times this, and a refusal only the round trip. */
  readonly latency: number;
  readonly method?: 'POST';
  /** A request must fit them all. `phase`, from 0 to 1, is how far the batch begins into a window of the clock's. */
  readonly limits: (phase: number) => Server[];
  /** Times in which it refuses all inputs, or a share of them, at any pace. */
  readonly outages?: readonly Outage[];
  /** After this many refusals in a row, it refuses every request for `length` ms. */
  readonly block?: { readonly after: number; readonly length: number; readonly isAnnounced: boolean };
  /** The headers that it puts on every response, successes included. */
  readonly announces?: (moment: Moment) => Fields;
  /** What the body of a success holds beside its data. */
  readonly besideData?: (moment: Moment) => object;
  readonly refusal: (moment: Moment) => Reply;
  /** A share of the requests fails at any pace. */
  readonly noise?: { readonly share: number; readonly reply: Reply };
  /** One input in `every` can never succeed. */
  readonly bad?: { readonly every: number; readonly reply: Reply };
  /** What the client is told, beyond `maxWait: Infinity`. */
  readonly needs?: {
    readonly idempotent?: true;
    readonly rate?: { readonly limit: number; readonly interval: number };
    /** The inputs take this many channels in turn, and each channel has a pacer. */
    readonly channels?: number;
  };
}

export const isBad = ({ bad }: Model, input: number): boolean => !!bad && input % bad.every === bad.every - 1;
