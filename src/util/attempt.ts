/** Reads from a value that is not ours, whose getters or proxy may throw. It gives `undefined` if they do. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** A field of any value, or `undefined` if it has none or cannot be read. */
export function fieldOf(from: unknown, key: PropertyKey): unknown {
  return attempt(() => (from as Record<PropertyKey, unknown> | undefined)?.[key]);
}
