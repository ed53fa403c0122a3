import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { Breakers } from '../http/breakers';

@Component({
  selector: 'app-breaker-state',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <h2 class="caption">Circuit breaker</h2>
    <p>
      <strong role="status" aria-label="Circuit breaker" [class]="state()">{{ state() }}</strong>
      {{ meanings[state()] }}
    </p>
  `,
  styles: `
    p {
      display: flex;
      gap: 10px;
      align-items: center;
      min-width: 230px;
      margin-top: 6px;
      color: var(--muted);
    }

    strong {
      padding: 0 11px;
      border-radius: 12px;
      background: color-mix(in srgb, currentcolor 16%, transparent);
      color: var(--green);
      line-height: 24px;
    }

    .open {
      color: var(--violet);
    }

    .half-open {
      color: var(--amber);
    }
  `,
})
export class BreakerState {
  protected readonly state = toSignal(inject(Breakers).for('/api').state$, { requireSync: true });
  protected readonly meanings = {
    closed: 'Requests pass.',
    open: 'Nothing is sent.',
    'half-open': 'One probe may go.',
  };
}
