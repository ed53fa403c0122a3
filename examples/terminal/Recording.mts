import { defer, tap, type MonoTypeOperatorFunction } from 'rxjs';

export type Phase = 'queued' | 'running' | 'waiting';
export type Ending = 'delivered' | 'failed' | 'cancelled';

export interface Row {
  readonly label: string;
  /** Each phase lasts until the next begins, or the row ends. */
  readonly phases: { phase: Phase; at: number }[];
  end?: { ending: Ending; at: number; note: string };
}

/** Notes what happens to each request, and when. */
export class Recording {
  readonly rows: Row[] = [];
  readonly #start = performance.now();

  now(): number {
    return performance.now() - this.#start;
  }

  addRow(label: string): Row {
    const row: Row = { label, phases: [{ phase: 'queued', at: this.now() }] };
    this.rows.push(row);
    return row;
  }

  #enter(row: Row, phase: Phase): void {
    row.phases.push({ phase, at: this.now() });
  }

  end(row: Row, ending: Ending, note: string): void {
    row.end ??= { ending, at: this.now(), note };
  }

  /** Follows one request: it runs, and then it waits its turn or is cancelled. */
  follow<T>(row: Row): MonoTypeOperatorFunction<T> {
    const wait = (): void => this.#enter(row, 'waiting');
    return (request) =>
      defer(() => {
        this.#enter(row, 'running');
        return request.pipe(
          tap({ next: wait, error: wait, unsubscribe: () => this.end(row, 'cancelled', 'cancelled') }),
        );
      });
  }

  /** Ends the rows that the stream never got to. */
  endRest(rows: Row[]): void {
    for (const row of rows) this.end(row, 'cancelled', row.phases.length > 1 ? 'dropped' : 'never started');
  }
}
