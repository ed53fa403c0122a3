import { ChangeDetectionStrategy, Component } from '@angular/core';
import { BookView } from './ui/book-view';
import { BreakerState } from './ui/breaker-state';
import { Controls } from './ui/controls';
import { LoadBar } from './ui/load-bar';
import { RetryCountdown } from './ui/retry-countdown';
import { Waterfall } from './ui/waterfall';

@Component({
  selector: 'app-root',
  imports: [BookView, BreakerState, Controls, LoadBar, RetryCountdown, Waterfall],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './app.css',
  template: `
    <main>
      <div class="desk">
        <header>
          <h1>rxjs-steady</h1>
          <p>Fetched at once. Read in order.</p>
        </header>
        <app-controls />
        <section class="panel" aria-label="Requests">
          <app-load-bar />
          <app-waterfall />
        </section>
        <div class="recovery">
          <app-retry-countdown class="panel" />
          <app-breaker-state class="panel" />
        </div>
      </div>
      <app-book-view />
    </main>
  `,
})
export class App {}
