import { assertInInjectionContext, inject, Injector } from '@angular/core';

/** Throws an error in the form that the main entry point's have. */
export function refuse(fn: string, option: string, expected: string, value: unknown): never {
  const shown =
    typeof value === 'string' ? JSON.stringify(value) : String(Object(value) === value ? tag(value) : value);
  throw new TypeError(`${fn}: ${option} must be ${expected}, but got ${shown}`);
}

function tag(value: unknown): string {
  return Object.prototype.toString.call(value);
}

export function isOptions(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !('then' in value);
}

/** Has the main entry point check what `fn` hands on to it. Its complaint then names the function that the user called. */
export function checkedAs<T>(fn: string, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replace(/^(Pacer|steady|trackBatch):/, `${fn}:`);
    throw error;
  }
}

/** The injector that `fn` was given, or else the one in whose context it is called. */
export function injectorFor(name: string, fn: (...args: never[]) => unknown, given: Injector | undefined): Injector {
  if (given === undefined) {
    assertInInjectionContext(fn);
    return inject(Injector);
  }
  return typeof given?.get === 'function' ? given : refuse(name, 'injector', 'an Injector', given);
}
