import { attempt, fieldOf } from '../../util/attempt';
import { PHRASES, type Meaning } from './phrases';

/** These bound the work that a hostile body can cause: the items read of a list, and the characters read of a text. */
const MAX_ITEMS = 16;
const MAX_LENGTH = 512;

/** What the bodies of one answer say, by the table of phrases. There are several where a client keeps copies. */
export function meaningOf(bodies: unknown[]): Meaning {
  // GraphQL gives `data` beside `errors` when it has done a part of the work, so that call was not refused.
  if (bodies.some((body) => fieldOf(body, 'errors') && fieldOf(body, 'data'))) return {};
  const problems = new Set(bodies.flatMap((body) => [...itemsOf(body), ...valuesAt(body, ['error'])]).filter(isObject));
  const found: Meaning = {};
  for (const [fields, meaning] of PHRASES) {
    for (const problem of problems) {
      const numbers = match(problem, fields);
      if (numbers) Object.assign(found, typeof meaning === 'function' ? meaning(...numbers) : meaning);
    }
  }
  return found;
}

/** The numbers that the patterns capture, or `undefined` unless every field matches. */
function match(problem: unknown, fields: Record<string, RegExp>): number[] | undefined {
  const numbers: number[] = [];
  for (const path in fields) {
    const keys = path.split('.');
    if (fieldOf(problem, keys[0]!) === undefined) return undefined;
    const found = valuesAt(problem, keys)
      .map((value) => !isObject(value) && fields[path]!.exec(String(value).slice(0, MAX_LENGTH)))
      .find(Boolean);
    if (!found) return undefined;
    numbers.push(...found.slice(1).map(Number));
  }
  return numbers;
}

/** The values at a path, where a list stands for each of its items. */
function valuesAt(root: unknown, path: string[]): unknown[] {
  let values = itemsOf(root);
  for (const key of path) {
    const next: unknown[] = [];
    for (const value of values) if (next.length < MAX_ITEMS) next.push(...itemsOf(fieldOf(value, key)));
    values = next;
  }
  return values;
}

function itemsOf(value: unknown): unknown[] {
  if (value === undefined) return [];
  return attempt(() => (Array.isArray(value) ? (value as unknown[]).slice(0, MAX_ITEMS) : [value])) ?? [];
}

function isObject(value: unknown): boolean {
  return Object(value) === value;
}
