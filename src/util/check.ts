import type { SchedulerLike } from 'rxjs';

// Each check takes the name of the public function, the name of the argument or option, and its value.

/** Throws an error that names the function, the option, what it must be and what it was. */
export function refuse(fn: string, option: string, expected: string, value: unknown, Kind = TypeError): never {
  throw new Kind(`${fn}: ${option} must be ${expected}, but got ${show(value)}`);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
}

export function checkOptions(fn: string, value: unknown, option = 'options'): void {
  if (typeof value !== 'object' || !value || Array.isArray(value)) refuse(fn, option, 'an object', value);
}

/** Takes what is left of the options once the known ones are destructured. */
export function checkNoOthers(fn: string, others: object, prefix = ''): void {
  for (const key of Object.keys(others)) {
    refuse(fn, show(prefix + key), 'left out, since there is no such option', Reflect.get(others, key));
  }
}

export function checkFunction(fn: string, option: string, value: unknown): void {
  if (typeof value !== 'function') refuse(fn, option, 'a function', value);
}

export function checkOptionalFunction(fn: string, option: string, value: unknown): void {
  if (value !== undefined) checkFunction(fn, option, value);
}

/** Refuses a value that should be a number: with a `RangeError` if it is one, else with a `TypeError`. */
export function refuseNumber(fn: string, option: string, expected: string, value: unknown): never {
  refuse(fn, option, expected, value, typeof value === 'number' ? RangeError : TypeError);
}

/** `Infinity` passes unless there is a `max`. */
export function checkNumber(fn: string, option: string, value: unknown, min: number, max = Infinity): void {
  if (typeof value !== 'number' || !(value >= min && value <= max)) {
    refuseNumber(fn, option, `a number from ${min} to ${max}`, value);
  }
}

/** `Infinity` passes. */
export function checkCount(fn: string, option: string, value: unknown, min: number): void {
  if (typeof value !== 'number' || value < min || Math.floor(value) !== value) {
    refuseNumber(fn, option, `a whole number of ${min} or more`, value);
  }
}

export function checkPositive(fn: string, option: string, value: unknown, max = Infinity): void {
  if (typeof value !== 'number' || !(value > 0 && value <= max)) {
    refuseNumber(fn, option, `a number above 0, up to ${max}`, value);
  }
}

export function checkBoolean(fn: string, option: string, value: unknown): void {
  if (typeof value !== 'boolean') refuse(fn, option, 'true or false', value);
}

export function checkChoice(fn: string, option: string, value: unknown, choices: readonly string[]): void {
  if (!choices.includes(value as string)) {
    refuse(fn, option, choices.map(show).join(' or '), value, typeof value === 'string' ? RangeError : TypeError);
  }
}

export function checkScheduler(fn: string, value: SchedulerLike | null): void {
  if (typeof value?.schedule !== 'function' || typeof value.now !== 'function') {
    refuse(fn, 'scheduler', 'an RxJS scheduler', value);
  }
}
