import type { Dice } from './Dice';
import { retryAfter, status } from './failures';
import type { Load, Setup } from './Scene';
import {
  blocking,
  bucket,
  countingRefusals,
  fixedWindows,
  forEachRoute,
  healthy,
  seats,
  slidingWindow,
  together,
  type Server,
} from './servers';

/** A limit, what it says, and how it punishes. */
export interface Limit extends Pick<Setup, 'server' | 'fail' | 'announces' | 'clients' | 'routeOf'> {
  /** The calls a second that it takes, more or less. */
  readonly perSecond: number;
  /** The most ms for which it can refuse every call. */
  readonly longestWait: number;
}

interface Shape extends Omit<Limit, 'fail' | 'announces'> {
  /** Whether it is reset so soon that whole seconds cannot tell when. It then announces no quota. */
  readonly isBrief?: boolean;
}

/** A limit under this many calls a second could be kept spent by the probes of any client alone. */
const LEAST_RATE = 0.5;
/** In ms. With a window it must fit in a client's patience, and one that is prolonged between two of its probes. */
const LONGEST_BLOCK = { plain: 90_000, prolonged: 20_000 };

export function drawLimit(dice: Dice, load: Load): Limit {
  const shape = drawShape(dice, load);
  if (shape.server === healthy) return { ...shape, fail: status(429) };
  const says = dice.pick('says', { 'bare 429': 3, 'bare 503': 2, 'a wait': 3, 'its quota': 2 });
  const fail = says === 'bare 429' ? status(429) : says === 'bare 503' ? status(503) : retryAfter();
  return {
    ...shape,
    ...drawPunishment(dice, shape, (1000 * load.inputs) / shape.perSecond),
    fail,
    announces: says === 'its quota' && !shape.isBrief,
  };
}

function drawShape(dice: Dice, { inputs, concurrency, latency }: Load): Shape {
  const demand = (1000 * concurrency) / latency;
  const weights = { none: 3, bucket: 2, fixed: 2, sliding: 1, seats: 1, two: 1, costs: 1, changing: 1, shared: 1 };
  const kind = dice.pick('limit', { ...weights, routes: 1 });
  if (kind === 'none') return { server: healthy, perSecond: demand, longestWait: 0 };
  if (kind === 'seats') {
    const count = dice.count('seats', 1, concurrency);
    return { server: () => seats(count), perSecond: (1000 * count) / latency, longestWait: 0 };
  }

  const perSecond = dice.figure('perSecond', Math.max(LEAST_RATE, demand / 50), Math.max(LEAST_RATE, demand));
  const drawOne = (shape?: 'bucket' | 'fixed' | 'sliding'): Rate => drawRate(dice, perSecond, shape);
  switch (kind) {
    case 'two': {
      const [rate, count] = [drawOne(), dice.count('seats', (perSecond * latency) / 2000, concurrency)];
      const faster = bucket.bind(null, perSecond * dice.figure('secondRate', 1.5, 15), 10);
      const second = dice.pick('second', { seats: 1, bucket: 1 }) === 'seats' ? () => seats(count) : faster;
      return { ...rate, server: () => together(rate.server(), second()) };
    }
    case 'costs': {
      const dearest = dice.figure('dearest', 3, 30);
      const costs = Array.from({ length: inputs }, () => dearest ** dice.random());
      const refill = (perSecond * costs.reduce((sum, cost) => sum + cost)) / inputs;
      const burst = Math.ceil(dearest + refill * dice.figure('burstSeconds', 1, 30));
      return { server: () => bucket(refill, burst, (input) => costs[input]!), perSecond, longestWait: 30_000 };
    }
    case 'changing': {
      const [window, factor] = [1000 * dice.count('window', 1, 10), dice.figure('factor', 0.1, 5)];
      const third = (1000 * inputs) / perSecond / 3;
      const limitAt = (time: number): number =>
        Math.ceil(((time > third && time < 2 * third ? factor : 1) * perSecond * window) / 1000);
      return { server: () => fixedWindows(limitAt, window, 0), perSecond, longestWait: window };
    }
    case 'shared':
      return { ...drawOne(), clients: dice.count('clients', 2, Math.min(10, concurrency)) };
    case 'routes': {
      const count = dice.count('routes', 2, 8);
      const rate = drawRate(dice, Math.max(LEAST_RATE, perSecond / count));
      const server = (): Server => forEachRoute(Array.from({ length: count }, rate.server));
      return { ...rate, server, perSecond, routeOf: (input) => `/${input % count}` };
    }
    default:
      return drawOne(kind);
  }
}

type Rate = Pick<Shape, 'server' | 'perSecond' | 'longestWait' | 'isBrief'>;

function drawRate(dice: Dice, perSecond: number, shape?: 'bucket' | 'fixed' | 'sliding'): Rate {
  shape ??= dice.pick('shape', { bucket: 2, fixed: 2, sliding: 1 });
  if (shape === 'bucket') {
    const burst = Math.ceil(perSecond * dice.figure('burstSeconds', 0.1, 10));
    return {
      server: () => bucket(perSecond, burst),
      perSecond,
      longestWait: 1000 / perSecond,
      isBrief: burst < 3 * perSecond,
    };
  }
  const window = 1000 * dice.count('window', 1, 60);
  const [limit, age] = [Math.ceil((perSecond * window) / 1000), dice.random() * window];
  const server = (): Server =>
    shape === 'fixed' ? fixedWindows(() => limit, window, age) : slidingWindow(limit, window);
  return { server, perSecond, longestWait: window };
}

/** No client can avoid the first block, so none is drawn that is longer than half of the batch's `duration`. */
function drawPunishment(dice: Dice, { server, longestWait, clients }: Shape, duration: number): Partial<Shape> {
  // Where each request adds to the punishment, other clients could keep it up for ever, whatever this one does.
  const alone = clients ? 0 : 1;
  const kind = dice.pick('punishment', { none: 7, counts: alone, block: 1.5, prolonged: alone / 2 });
  if (kind === 'none') return {};
  if (kind === 'counts') return { server: () => countingRefusals(server(), 60_000), longestWait: 60_000 };
  const block = dice.figure('block', 2000, Math.min(duration / 2, LONGEST_BLOCK[kind === 'block' ? 'plain' : kind]));
  // A probe that comes when the block is over, but the window is not, starts another block.
  const length = Math.min(block, LONGEST_BLOCK.plain - longestWait);
  return { server: () => blocking(server(), length, kind === 'prolonged'), longestWait: longestWait + length };
}
