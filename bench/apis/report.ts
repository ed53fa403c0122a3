import { markdownTable } from '../markdownTable';
import type { Model } from './Model';
import type { Result } from './play';

/** The most time that a batch may take, against the least. A client can find a block that is not announced only by meeting it. */
const goalOf = ({ block }: Model): number => (block && !block.isAnnounced ? 5 : 1.5);

const ratioOf = ({ time, leastTime }: Result): number => time / leastTime;

export const meetsGoal = (model: Model, result: Result): boolean =>
  !result.lost && !result.delivered && ratioOf(result) <= goalOf(model);

/** Prints the head of a table, and gives the function that sums up a model's plays as a line of it. */
export function resultTable(): (model: Model, results: readonly Result[]) => void {
  const counts = { inputs: 0, lost: 0, 'refusals delivered': 0 };
  const printRow = markdownTable({ model: 21, ...counts, time: 6, 'time, worst': 0, refused: 0, blocks: 0, goal: 6 });
  return (model, results) => {
    const sorted = (measure: (result: Result) => number): number[] => results.map(measure).sort((a, b) => a - b);
    const median = (measure: (result: Result) => number): number => sorted(measure)[(results.length - 1) >> 1]!;
    const worst = (measure: (result: Result) => number): number => sorted(measure).at(-1)!;
    printRow(
      model.name,
      model.inputs,
      worst(({ lost }) => lost),
      worst(({ delivered }) => delivered),
      `${median(ratioOf).toFixed(2)}×`,
      `${worst(ratioOf).toFixed(2)}×`,
      `${(median(({ refused }) => refused) * 100).toFixed(1)}%`,
      model.block ? worst(({ blocks }) => blocks) : '-',
      results.every((result) => meetsGoal(model, result)) ? 'met' : 'missed',
    );
  };
}
