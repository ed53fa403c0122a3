/**
 * What we remember about a caller's object, made at the first call. It is a hidden property of that object, so it lasts
 * just as long, and both builds of the package see the same one. A frozen object gets a fresh note each time.
 */
export function noteOn<T extends object>(owner: object, subject: string, create: () => T): T {
  const key = Symbol.for(`rxjs-steady.${subject}`);
  if (Object.hasOwn(owner, key)) return (owner as Record<symbol, T>)[key]!;
  const note = create();
  Reflect.defineProperty(owner, key, { value: note, configurable: true });
  return note;
}
