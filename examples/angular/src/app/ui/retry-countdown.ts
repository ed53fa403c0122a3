import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { Retries } from '../http/retries';
import { Clock } from '../timeline/clock';
import { timelineFeature } from '../timeline/timeline.reducer';

@Component({
  selector: 'app-retry-countdown',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <div>
      <h2 class="caption">Next retry{{ waits().length > 1 ? ' of ' + waits().length : '' }}</h2>
      <p role="timer" aria-label="Next retry">
        @if (waits()[0]; as wait) {
          <code>{{ wait.url }}</code> retry {{ wait.number }} in <strong>{{ secondsUntil(wait.due) }} s</strong>
        } @else {
          Nothing is waiting.
        }
      </p>
    </div>
    <button class="button primary" [disabled]="!waits().length" (click)="retries.retryNow()">Retry now</button>
  `,
  styles: `
    :host {
      --accent: var(--amber);
      display: flex;
      gap: 12px;
      align-items: center;
      justify-content: space-between;
    }

    p {
      margin-top: 6px;
      color: var(--muted);
      line-height: 24px;
    }

    code {
      color: var(--text);
      font: 13px var(--mono);
    }

    strong {
      color: var(--amber);
      font-variant-numeric: tabular-nums;
    }
  `,
})
export class RetryCountdown {
  readonly #now = inject(Clock).now;

  protected readonly retries = inject(Retries);
  protected readonly waits = inject(Store).selectSignal(timelineFeature.selectWaits);

  protected secondsUntil(due: number): string {
    return (Math.max(0, due - this.#now()) / 1000).toFixed(1);
  }
}
