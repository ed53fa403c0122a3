import { refuse } from './refuse';

/** A node-redis client, pool, cluster or sentinel. */
interface NodeRedis {
  sendCommand: unknown;
  eval(script: string, options: { keys: string[]; arguments: string[] }): PromiseLike<unknown>;
}

/** An ioredis client or cluster. */
interface IoRedis {
  call(command: string, ...args: string[]): PromiseLike<unknown>;
}

/** A node-redis or ioredis client, or a function that sends one command, such as `['EVAL', ...]`. */
export type RedisClient = NodeRedis | IoRedis | ((command: string[]) => PromiseLike<unknown>);

/** Runs a Lua script. It never throws, but rejects. */
export type RunScript = (script: string, keys: string[], args: string[]) => Promise<unknown>;

/**
 * Knows a client by its shape. The script is sent whole each time. So a call takes one round trip even on a server that
 * has restarted, has had its scripts flushed, or has only now been given the key.
 */
export function runnerFor(client: RedisClient): RunScript {
  const commandOf = (...[script, keys, args]: Parameters<RunScript>): [string, ...string[]] => [
    'EVAL',
    script,
    String(keys.length),
    ...keys,
    ...args,
  ];
  if (typeof client === 'function') return async (...parts) => client(commandOf(...parts));
  if (has<IoRedis>(client, 'call')) return async (...parts) => client.call(...commandOf(...parts));
  // The arguments of node-redis's `sendCommand` differ between its kinds of client, and those of `eval` do not.
  if (has<NodeRedis>(client, 'sendCommand', 'eval')) {
    return async (script, keys, args) => client.eval(script, { keys, arguments: args });
  }
  refuse('client', 'a node-redis or ioredis client, or a function that sends a command', client);
}

function has<T>(client: unknown, ...methods: (keyof T)[]): client is T {
  return methods.every((method) => typeof (client as T | undefined)?.[method] === 'function');
}
