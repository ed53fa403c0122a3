import { chance } from './chance';
import type { Fail } from './failures';
import type { Goal } from './goals';
import type { Server } from './servers';

/** The batch, which is shared out evenly if there are several clients. */
export interface Load {
  readonly inputs: number;
  readonly concurrency: number;
  /** The mean ms of an answer. Each takes 0.5 to 1.5 times this, and a failure an eighth to a quarter. */
  readonly latency: number;
}

/** What a row is made from. */
export interface Draw extends Load {
  /** The stated figure, or in a varied play one drawn log-uniformly from a tenth to ten times it, within the bounds. */
  figure(name: string, stated: number, bounds?: Bounds): number;
  /** From 0 to 1: how far through a window the play begins. */
  readonly phase: number;
}

interface Bounds {
  readonly least?: number;
  readonly most?: number;
  /** It is rounded to a multiple of this. The default is 1. */
  readonly step?: number;
}

/** What sets one row apart. */
export interface Setup {
  readonly server: () => Server;
  /** How the server turns a request away, and how noise and doomed inputs fail. */
  readonly fail: Fail;
  readonly goal: Goal;
  readonly clients?: number;
  /** The share of requests that fail at random. */
  readonly noise?: number;
  /** The share of inputs that always fail. */
  readonly doomed?: number;
}

export interface Row {
  readonly name: string;
  /** Figures of the load that this row holds still. */
  readonly load?: Partial<Load>;
  readonly setUp: (draw: Draw) => Setup;
}

/** A row with all its chance drawn. Every contender plays the same scene. */
export interface Scene extends Load, Setup {
  readonly seed: number;
  readonly figures: Readonly<Record<string, number>>;
  /** For each input, the ms of its answer. */
  readonly latencies: readonly number[];
  readonly doomedInputs: ReadonlySet<number>;
}

export const STATED_LOAD: Load = { inputs: 3000, concurrency: 64, latency: 80 };

export function sceneOf(row: Row, seed: number, isVaried = false): Scene {
  const random = chance(seed, row.name);
  const figures: Record<string, number> = {};

  const figure: Draw['figure'] = (name, stated, { step = 1, least = step, most = Infinity } = {}) => {
    if (!isVaried) return (figures[name] = stated);
    const low = Math.max(stated / 10, least);
    const high = Math.min(stated * 10, most);
    const drawn = low * (high / low) ** random();
    return (figures[name] = Number((Math.round(drawn / step) * step).toPrecision(12)));
  };
  const loadFigure = (name: keyof Load): number => row.load?.[name] ?? figure(name, STATED_LOAD[name]);

  const load = { inputs: loadFigure('inputs'), concurrency: loadFigure('concurrency'), latency: loadFigure('latency') };
  const setup = row.setUp({ ...load, figure, phase: random() });
  const latencies = Array.from({ length: load.inputs }, () => load.latency * (0.5 + random()));
  const doomedInputs = new Set<number>();
  const doomedCount = Math.ceil(load.inputs * (setup.doomed ?? 0));
  while (doomedInputs.size < doomedCount) doomedInputs.add(Math.floor(random() * load.inputs));
  return { ...load, ...setup, seed, figures, latencies, doomedInputs };
}
