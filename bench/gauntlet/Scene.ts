import { chance } from './chance';
import type { Fail } from './failures';
import type { Goal } from './goals';
import type { Server } from './servers';

/** The batch, which is shared out evenly if there are several clients. */
export interface Load {
  readonly inputs: number;
  readonly concurrency: number;
  /** The mean ms of an answer. Each takes 0.5 to 1.5 times this, and a quick failure an eighth to a quarter. */
  readonly latency: number;
}

/** A time in which the server is down, in ms since the play began. */
export interface Outage {
  readonly from: number;
  readonly to: number;
  /** With none, requests hang. */
  readonly fail: Fail | undefined;
  /** The share of the inputs that it is down for. By default it is all. */
  readonly share?: number;
}

/** Failures that come whatever the pace. */
export interface Noise {
  readonly shareAt: (time: number) => number;
  /** Whether they come at even steps, as from one sick backend of several, and not at random. */
  readonly isInTurn?: boolean;
  readonly fail: Fail;
}

/** Inputs that never succeed: a share of them at random, or a number of them in a row. */
export interface BadInputs {
  readonly share?: number;
  readonly inARow?: number;
  /** Whether no client can tell them from trouble that will pass, but by waiting out its patience once. */
  readonly looksLikeOutage?: boolean;
  /** The ms that each is told to wait. Any client must keep that once for each, since it may be meant for all calls. */
  readonly wait?: number;
  readonly fail: Fail;
}

/** The server of a play, and what its clients do that bears on it. */
export interface Setup {
  readonly server: () => Server;
  /** How the server turns a request away. */
  readonly fail: Fail;
  readonly goal: Goal;
  readonly clients?: number;
  readonly outages?: readonly Outage[];
  readonly noise?: Noise;
  readonly bad?: BadInputs;
  /** Whether each success announces the quota. */
  readonly announces?: boolean;
  /** Whether a failure takes as long as an answer. */
  readonly failsSlowly?: boolean;
  /** Whether one answer in twenty takes up to ten times as long. */
  readonly hasLongTail?: boolean;
  /** Requests wait for one of these in a queue with no bound, and are worked on even when the client has left. */
  readonly workers?: number;
  /** When the client or a gateway gives up on a request. */
  readonly timeout?: { readonly ms: number; readonly fail: Fail };
  readonly routeOf?: (input: number) => string;
}

/** A server with all its chance drawn. Every contender plays the same scene. */
export interface Scene extends Load, Setup {
  readonly seed: number;
  /** What was drawn, to be printed. */
  readonly figures: Readonly<Record<string, number | string>>;
  /** For each input, the ms of its answer. */
  readonly latencies: readonly number[];
  readonly badInputs: ReadonlySet<number>;
}

/** Draws what differs from input to input. */
export function toScene(seed: number, figures: Scene['figures'], load: Load, setup: Setup): Scene {
  const random = chance(seed, 'inputs');
  const { inputs, latency } = load;
  const tail = (): number => (setup.hasLongTail && random() < 0.05 ? 10 ** random() : 1);
  const longest = (setup.timeout?.ms ?? Infinity) * 0.6;
  const latencies = Array.from({ length: inputs }, () => Math.min(longest, latency * (0.5 + random()) * tail()));

  const { share = 0, inARow = 0 } = setup.bad ?? {};
  const first = Math.floor(random() * (inputs - inARow));
  const badInputs = new Set(Array.from({ length: inARow }, (_, nth) => first + nth));
  while (badInputs.size < inputs * share) badInputs.add(Math.floor(random() * inputs));
  return { ...load, ...setup, seed, figures, latencies, badInputs };
}

/** The outage that a request for this input meets, if any. */
export function outageAt({ outages }: Pick<Scene, 'outages'>, time: number, input: number): Outage | undefined {
  // Multiples of the golden ratio spread any share evenly over the inputs.
  return outages?.find(({ from, to, share = 1 }) => from <= time && time < to && (input * 0.618034) % 1 < share);
}
