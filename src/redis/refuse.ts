/** Throws an error in the form that the main entry point's have. */
export function refuse(option: string, expected: string, value: unknown, Kind = TypeError): never {
  throw new Kind(`redisStore: ${option} must be ${expected}, but got ${show(value)}`);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
}
