import { markdownTable } from '../markdownTable';
import type { Verdict } from './goals';
import type { Scene } from './Scene';

/** How one play went. */
export type Result = Verdict & Pick<Scene, 'seed' | 'figures'>;

const times = (ratio: number): string => (Number.isNaN(ratio) ? '-' : `${ratio.toFixed(2)}×`);
const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;

/** The median, the 90th percentile and the worst. */
export function spreadOf(results: readonly Result[], measure: 'time' | 'refused'): number[] {
  const sorted = results.map((result) => result[measure]).sort((a, b) => a - b);
  return [0.5, 0.9, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1]!);
}

/** Prints the head of a table, and gives the function that sums some plays up as a line of it. */
export function summaryTable(title: string): (name: string, results: readonly Result[]) => void {
  const spread = (measure: string) => ({ [measure]: 7, [`${measure}, 90%`]: 0, [`${measure}, worst`]: 0 });
  const counts = { plays: 0, 'with a loss': 0, 'inputs lost': 0, missed: 0 };
  const printRow = markdownTable({ [title]: 26, ...counts, ...spread('time'), ...spread('refused') });
  return (name, results) =>
    printRow(
      name,
      results.length,
      results.filter(({ lost }) => lost > 0).length,
      results.reduce((sum, { lost }) => sum + lost, 0),
      results.filter(({ misses }) => misses.length > 0).length,
      ...spreadOf(results, 'time').map(times),
      ...spreadOf(results, 'refused').map(percent),
    );
}

/** Sums the plays up for each choice of each part. */
export function printParts(results: readonly Result[]): void {
  const groups = new Map<string, Result[]>();
  for (const result of results) {
    for (const [part, choice] of Object.entries(result.figures)) {
      const name = `${part}: ${choice}`;
      if (typeof choice === 'string') groups.set(name, [...(groups.get(name) ?? []), result]);
    }
  }
  const printSummary = summaryTable('part');
  for (const name of [...groups.keys()].sort()) printSummary(name, groups.get(name)!);
}

/** One play in a line, with all that was drawn for it. */
export function describe({ seed, lost, time, refused, leastTime, figures }: Result): string {
  const drawn = Object.entries(figures).flatMap(([name, value]) => (value === 'none' ? [] : `${name}=${value}`));
  const least = `${(leastTime / 1000).toFixed(1)} s`;
  return `seed ${seed}: lost ${lost}, ${times(time)} of ${least}, ${percent(refused)} refused. ${drawn.join(', ')}`;
}

/** Those that lost most come first, and then the slowest. */
export const worstOf = (results: readonly Result[], count: number): Result[] =>
  [...results].sort((a, b) => b.lost - a.lost || b.time - a.time).slice(0, count);
