import { map } from 'rxjs';
import type { LimitStore } from 'rxjs-steady';
import { adopting } from './adopting';
import { runnerFor, type RedisClient } from './clients';
import { persist } from './persist';
import { refuse } from './refuse';
import { keysOf, PAUSE, RESERVE } from './scripts';

/** The options of `redisStore`. */
export interface RedisStoreOptions {
  /**
   * The ms that calls wait while Redis is down or silent, before they fail. `Infinity` is allowed.
   * @default 30_000
   */
  patience?: number | undefined;
}

/** Redis refuses a time of expiry that is no whole number or too large. This many ms are 300 years. */
const LONGEST = 1e13;

/**
 * Keeps a quota in Redis or Valkey. All limiters and pacers that name the same server and key keep to one `rate`
 * together, and a wait that the server states to one pacer holds them all.
 *
 * @param client - A node-redis or ioredis client, or a function from a command's arguments to a promise of its reply.
 * It stays yours to connect and to close.
 * @param key - Names the quota.
 *
 * @example
 * const api = new Pacer({ rate: { limit: 50, interval: 1000 }, store: redisStore(redis, 'github') });
 */
export function redisStore(client: RedisClient, key: string, options: RedisStoreOptions = {}): LimitStore {
  const run = runnerFor(client);
  if (typeof key !== 'string' || !/^[^{}]+$/.test(key)) refuse('key', 'a string, not empty and with no braces', key);
  const patience = patienceOf(options);
  const keys = keysOf(key);
  const reserve = adopting((args) => run(RESERVE, keys, args), patience);

  return {
    reserve(rates, cost) {
      const args = [String(cost), ...rates.flatMap(({ limit, interval }) => [String(limit), wholeMs(interval)])];
      return persist(reserve(args), patience).pipe(map(readReply));
    },
    pause: (ms) => run(PAUSE, keys, [wholeMs(ms)]),
  };
}

function patienceOf(options: RedisStoreOptions): number {
  if (typeof options !== 'object' || !options || Array.isArray(options)) refuse('options', 'an object', options);
  const { patience = 30_000, ...others } = options;
  for (const [name, value] of Object.entries(others)) {
    refuse(JSON.stringify(name), 'left out, since there is no such option', value);
  }
  if (typeof patience !== 'number') refuse('patience', 'a number above 0', patience);
  if (!(patience > 0)) refuse('patience', 'a number above 0', patience, RangeError);
  return patience;
}

function wholeMs(ms: number): string {
  return String(Math.min(LONGEST, Math.ceil(ms)));
}

/** A client may be set to give whole numbers as strings. */
function readReply(reply: unknown): { wait: number; isPaused: boolean } {
  const text = Array.isArray(reply) && reply.join();
  const [, wait, isPaused] = /^(\d+),([01])$/.exec(text || '') ?? [];
  if (!wait) refuse("the client's reply", 'the two whole numbers that the script gave', text || reply);
  return { wait: Number(wait), isPaused: isPaused === '1' };
}
