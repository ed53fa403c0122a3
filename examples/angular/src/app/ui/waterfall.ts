import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { readerFeature } from '../state/reader.reducer';
import { Clock } from '../timeline/clock';
import { toLane } from '../timeline/lanes';
import { timelineFeature } from '../timeline/timeline.reducer';
import { FaultPicker } from './fault-picker';

const SHORTEST_AXIS = 5000;
const MOST_TICKS = 7;

@Component({
  selector: 'app-waterfall',
  imports: [FaultPicker],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './waterfall.html',
  styleUrls: ['./waterfall.css', './waterfall-bars.css'],
})
export class Waterfall {
  readonly #store = inject(Store);
  readonly #now = inject(Clock).now;
  readonly #slots = this.#store.selectSignal(readerFeature.selectSlots);
  readonly #timeline = this.#store.selectSignal(timelineFeature.selectTimelineState);

  protected readonly lanes = computed(() => {
    const { spans, origin } = this.#timeline();
    return this.#slots().map((slot) => toLane(slot, spans, origin, this.#now()));
  });

  /** The ms that the axis covers. It grows to keep every bar in view. */
  readonly #length = computed(() =>
    Math.max(SHORTEST_AXIS, ...this.lanes().flatMap(({ bars }) => bars.map(({ to }) => to * 1.04))),
  );

  protected readonly ticks = computed(() => {
    const step = 1000 * Math.ceil(this.#length() / 1000 / MOST_TICKS);
    return Array.from({ length: Math.ceil((0.96 * this.#length()) / step) }, (_, index) => index * step);
  });

  protected readonly legend = [
    { kind: 'running', label: 'running' },
    { kind: 'succeeded', label: 'answered' },
    { kind: 'failed', label: 'failed' },
    { kind: 'cancelled', label: 'cancelled' },
    { kind: 'backoff', label: 'to be sent again' },
    { kind: 'paced', label: 'paced' },
    { kind: 'held', label: 'held for its turn' },
    { kind: 'emitted', label: 'emitted' },
  ];

  protected percent(ms: number): number {
    return (100 * ms) / this.#length();
  }
}
