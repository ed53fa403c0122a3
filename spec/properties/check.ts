import fc from 'fast-check';

function wholeNumberIn(variable: string, fallback: number) {
  const value = Number(process.env[variable] || fallback);
  if (!Number.isSafeInteger(value)) throw new RangeError(`${variable} must be a whole number`);
  return value;
}

/** Checks a property. `PROPERTY_SEED` picks other cases, and `PROPERTY_RUNS` more or fewer of them. */
export function check<Ts>(property: fc.IRawProperty<Ts>, runs = 300) {
  return fc.assert(property, {
    seed: wholeNumberIn('PROPERTY_SEED', 1),
    numRuns: wholeNumberIn('PROPERTY_RUNS', runs),
    includeErrorInReport: true,
  });
}

/** One of the keys, each as often as its weight says. */
export const weighted = <K extends string>(weights: Record<K, number>) =>
  fc.constantFrom(...(Object.keys(weights) as K[]).flatMap((key) => Array<K>(weights[key]).fill(key)));

/** A value, or in one case of two `undefined`, which leaves an option at its default. */
export const optional = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 2 });

export const between = (min: number, max: number) => fc.integer({ min, max });

/** A record that prints as a literal, so that a counterexample can be pasted into a test. */
export const record = <T>(fields: { [K in keyof T]: fc.Arbitrary<T[K]> }) =>
  fc.record(fields, { noNullPrototype: true }) as fc.Arbitrary<T>;

export const listOf = <T>(item: fc.Arbitrary<T>, maxLength: number) => fc.array(item, { maxLength, size: 'max' });
