import { ChangeDetectionStrategy, Component, computed } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { filter, interval, map, merge, scan } from 'rxjs';
import type { PacerSnapshot, PacerState } from 'rxjs-steady';
import { injectPacer } from 'rxjs-steady/angular';

const MEANINGS: Record<PacerState, string> = {
  flowing: 'The server is well, and nothing is held back.',
  paced: 'The server said “too fast”, so requests are spaced.',
  paused: 'Waiting for the server…',
  down: 'The server is down. A retry will try it again.',
};

/** The chart has this many readings of the pace, and is this many requests a second high. */
const CHART = { readings: 60, top: 25 };

/** What the pacer makes of the server. A plain banner would need `state` alone. */
@Component({
  selector: 'app-pacer-banner',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '[class]': 'state()' },
  styleUrl: './pacer-banner.css',
  template: `
    <strong role="status" aria-label="Pacer">{{ state() }}</strong>
    <p>{{ meanings[state()] }}</p>
    <div class="chart" aria-hidden="true">
      @for (height of heights(); track $index) {
        <span [style.height.%]="height"></span>
      }
    </div>
    <dl>
      <dt class="caption">Pace</dt>
      <dd aria-label="Pace">{{ pace() }}</dd>
      <dt class="caption">Waiting</dt>
      <dd>{{ snapshot().queued }}</dd>
    </dl>
  `,
})
export class PacerBanner {
  readonly #pacer = injectPacer('/api');
  readonly #snapshots = merge(interval(200), this.#pacer.state$).pipe(map(() => this.#pacer.snapshot()));

  protected readonly meanings = MEANINGS;
  protected readonly state = toSignal(this.#pacer.state$, { requireSync: true });
  protected readonly snapshot = toSignal(this.#snapshots, { requireSync: true });

  protected readonly pace = computed(() => {
    const { perSecond } = this.snapshot();
    return perSecond === null ? 'free' : `${perSecond.toFixed(1)}/s`;
  });

  /** The chart stands still while there is nothing to send. */
  protected readonly heights = toSignal(
    this.#snapshots.pipe(
      filter(({ running, queued }) => running + queued > 0),
      scan((heights: number[], snapshot) => [...heights, heightOf(snapshot)].slice(-CHART.readings), []),
    ),
    { initialValue: [] },
  );
}

function heightOf({ state, perSecond }: PacerSnapshot): number {
  if (state === 'paused' || state === 'down') return 0;
  return 100 * Math.min(1, (perSecond ?? Infinity) / CHART.top);
}
