/** Reads from a value that is not ours, whose getters or proxy may throw. It gives `undefined` if they do. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
