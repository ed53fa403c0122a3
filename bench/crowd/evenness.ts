/** Jain's index of the shares: 1 if all are equal, and 1/n if one of n has everything. */
export function evenness(shares: readonly number[]): number {
  const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);
  return sum(shares) ** 2 / (shares.length * sum(shares.map((share) => share ** 2)));
}

/** How much each client had got when the first of them had got all that it would, and so stopped competing. */
export function sharesOf(deliveryTimes: readonly (readonly number[])[]): number[] {
  const firstEnd = Math.min(...deliveryTimes.map((times) => times.at(-1) ?? Infinity));
  return deliveryTimes.map((times) => times.filter((time) => time <= firstEnd).length);
}
