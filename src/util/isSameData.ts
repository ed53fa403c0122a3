/** Deeper than this, two objects count as different, which also ends a cycle. */
const MAX_DEPTH = 8;

/** Compares primitives, dates, URLs, and arrays and plain objects of these, by value. The rest goes by identity. */
export function isSameData(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  const kind = kindOf(a);
  if (kind !== kindOf(b) || depth === MAX_DEPTH) return false;
  if (kind === 'Date' || kind === 'URL') return JSON.stringify(a) === JSON.stringify(b);
  if (kind !== 'Array' && kind !== 'Object') return false;

  const [ours, theirs] = [Object.entries(a as object), new Map(Object.entries(b as object))];
  return (
    ours.length === theirs.size &&
    ours.every(([key, value]) => theirs.has(key) && isSameData(value, theirs.get(key), depth + 1))
  );
}

/** The name of a value's class, which holds across realms. */
function kindOf(value: unknown): string | undefined {
  return (value as object | null | undefined)?.constructor?.name;
}
