import { chance } from './chance';

/** The chance of one drawn scene. It writes down each thing that it draws. */
export class Dice {
  readonly figures: Record<string, number | string> = {};
  readonly random: () => number;

  constructor(seed: number) {
    this.random = chance(seed, 'parts');
  }

  /** One of the keys, each as likely as its weight. */
  pick<K extends string>(name: string, weights: Record<K, number>): K {
    const entries = Object.entries<number>(weights);
    let left = this.random() * entries.reduce((sum, [, weight]) => sum + weight, 0);
    return (this.figures[name] = entries.find(([, weight]) => (left -= weight) < 0)![0] as K);
  }

  /** A number of three digits, as likely in any tenfold range as in another. If the bounds cross, `most` holds. */
  figure(name: string, least: number, most: number): number {
    const drawn = Math.min(most, least * (most / least) ** this.random());
    return (this.figures[name] = Number(drawn.toPrecision(3)));
  }

  count(name: string, least: number, most: number): number {
    return (this.figures[name] = Math.max(1, Math.round(this.figure(name, least, most))));
  }
}
