/** Deeper than this, two objects count as different, which also ends a cycle. */
const MAX_DEPTH = 8;

const COMPARED_AS_TEXT = ['Date', 'URL', 'Buffer', 'Uint8Array'];

/** Compares primitives, dates, URLs, bytes, and arrays and plain objects of these, by value. The rest by identity. */
export function isSameData(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || depth === MAX_DEPTH) return false;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (COMPARED_AS_TEXT.includes(kind)) return JSON.stringify(a) === JSON.stringify(b);
  if (kind !== 'Array' && kind !== 'Object') return false;

  const [ours, theirs] = [Object.entries(a), new Map(Object.entries(b))];
  return (
    ours.length === theirs.size &&
    ours.every(([key, value]) => theirs.has(key) && isSameData(value, theirs.get(key), depth + 1))
  );
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

/** The name of an object's class, which holds across realms. One with no class is a plain object. */
function kindOf(value: object): string {
  return (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';
}
