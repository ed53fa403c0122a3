import { Dice } from './Dice';
import { drawLimit, type Limit } from './drawLimit';
import { alwaysWait, noConnection, status, timedOut, type Fail } from './failures';
import { isNoDisaster, PATIENCE } from './goals';
import { toScene, type BadInputs, type Load, type Noise, type Outage, type Scene, type Setup } from './Scene';

/** A client must give up on what outlasts its patience, so outages and a limit's longest wait together fit in this. */
const LONGEST_TROUBLE = PATIENCE - 20_000;
/** A batch must end soon after its patience if the server is dead, so a row of bad inputs must fail within this. */
const LONGEST_ROW = 5000;

const LONGEST_BACKLOG = PATIENCE / 2;

const ROUTE_COUNTS = { 'one route': 1, 'three routes': 3, 'a route each': Infinity };

/** Draws a server and a batch from parts, any part with any other. */
export function drawScene(seed: number): Scene {
  const dice = new Dice(seed);
  const load = {
    inputs: dice.count('inputs', 60, 10_000),
    concurrency: dice.count('concurrency', 1, 64),
    latency: dice.count('latency', 20, 20_000),
  };
  const limit = drawLimit(dice, load);
  const client = drawClient(dice, load);
  const perSecond = Math.min(limit.perSecond, (1000 * (client.workers ?? load.concurrency)) / load.latency);
  const duration = (1000 * load.inputs) / perSecond;
  const failureTime = load.latency * (client.failsSlowly ? 1.5 : 0.25);
  const failuresPerSecond = Math.min(limit.perSecond, (1000 * load.concurrency) / failureTime);

  return toScene(seed, dice.figures, load, {
    ...client,
    ...limit,
    ...drawNoise(dice, duration),
    ...drawBadInputs(dice, load, failuresPerSecond, limit),
    outages: drawOutages(dice, duration, LONGEST_TROUBLE - limit.longestWait, client.timeout!.ms),
    goal: isNoDisaster,
  });
}

function drawClient(dice: Dice, { concurrency, latency }: Load): Partial<Setup> {
  const ms = Math.round(latency * dice.figure('timeoutLatencies', 4, Math.max(4, Math.min(40, 60_000 / latency))));
  const overload = dice.pick('overload', { none: 17, timeout: 2, 504: 1 });
  // The workers must be through the first burst well within a client's patience.
  const fewest = Math.ceil((concurrency * latency) / LONGEST_BACKLOG);
  const routes = dice.pick('names', { 'no route': 7, 'one route': 1, 'three routes': 1, 'a route each': 1 });
  return {
    hasLongTail: dice.pick('tail', { short: 2, long: 1 }) === 'long',
    failsSlowly: dice.pick('failures', { quick: 2, slow: 1 }) === 'slow',
    timeout: { ms, fail: overload === '504' ? status(504) : timedOut(ms) },
    ...(overload !== 'none' && { workers: dice.count('workers', fewest, Math.max(fewest, concurrency / 4)) }),
    ...(routes !== 'no route' && { routeOf: (input: number) => `/${input % ROUTE_COUNTS[routes]}` }),
  };
}

function failOf(form: string): Fail {
  return form === 'no connection' ? noConnection : status(Number(form));
}

function drawNoise(dice: Dice, duration: number): { noise?: Noise } {
  const kind = dice.pick('noise', { none: 15, random: 3, 'in turn': 1, 'a spell': 1 });
  if (kind === 'none') return {};
  const fail = failOf(dice.pick('noiseAs', { 429: 1, 500: 1, 502: 1, 503: 1, 'no connection': 1 }));
  if (kind !== 'a spell') {
    const share = dice.figure('noiseShare', 0.01, 0.5);
    return { noise: { shareAt: () => share, isInTurn: kind === 'in turn', fail } };
  }
  const [from, length] = [
    duration * dice.figure('spellAt', 0.05, 0.8),
    dice.figure('spell', 3000, Math.min(duration, 30_000)),
  ];
  return { noise: { shareAt: (time) => (time >= from && time < from + length ? 0.8 : 0), fail } };
}

/** @param room - The ms that all outages together may last. */
function drawOutages(dice: Dice, duration: number, room: number, timeout: number): Outage[] {
  const kind = dice.pick('outage', { none: 15, one: 2.5, two: 1, 'of a share': 1.5 });
  if (kind === 'none') return [];
  const form = dice.pick('outageAs', { 500: 1, 502: 1, 503: 1, 'no connection': 1, hanging: 1 });
  const fail = form === 'hanging' ? undefined : failOf(form);
  const from = duration * dice.figure('outageAt', 0.05, 0.8);
  if (kind === 'of a share') return [{ from, to: from + 30_000, fail, share: dice.figure('outageShare', 0.05, 0.5) }];

  const longest = Math.max(2000, (room - (fail ? 0 : timeout)) / (kind === 'two' ? 2 : 1));
  const first = { from, to: from + dice.figure('outageFor', 2000, longest), fail };
  if (kind === 'one') return [first];
  const again = first.to + (duration - from) * dice.figure('againAt', 0.05, 0.8);
  return [first, { from: again, to: again + dice.figure('againFor', 2000, longest), fail }];
}

function drawBadInputs(dice: Dice, load: Load, failuresPerSecond: number, limit: Limit): { bad?: BadInputs } {
  const kind = dice.pick('bad', { none: 17, scattered: 2, 'in a row': 1 });
  if (kind === 'none') return {};
  const form = dice.pick('badAs', { 500: 1, 502: 1, 429: 1, 'a wait': 1 });
  const wait = form === 'a wait' ? 1000 * dice.count('badWait', 1, 10) : 0;
  const fail = wait ? alwaysWait(wait) : failOf(form);
  const places = Math.floor(load.concurrency / (limit.clients ?? 1));
  const isRefused = form === '429' || form === 'a wait';
  if (kind === 'scattered') {
    const share = dice.figure('badShare', 0.002, 0.03);
    return { bad: { share, fail, wait, looksLikeOutage: isRefused || places === 1 } };
  }
  const triable = wait ? 0 : (failuresPerSecond * LONGEST_ROW) / 1000;
  const inARow = dice.count('inARow', 2, Math.min(100, load.inputs / 2, places + triable));
  return { bad: { inARow, fail, wait, looksLikeOutage: isRefused || inARow >= load.concurrency } };
}
