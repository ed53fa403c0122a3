/** Counts how often each thing happened. */
export class Tally {
  readonly #counts = new Map<string, number>();

  add(name: string): void {
    this.#counts.set(name, this.of(name) + 1);
  }

  of(name: string): number {
    return this.#counts.get(name) ?? 0;
  }

  toString(): string {
    const names = [...this.#counts.keys()].sort();
    return names.map((name) => `${name}: ${this.of(name)}`).join(', ');
  }
}
