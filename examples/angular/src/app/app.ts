import { ChangeDetectionStrategy, Component } from '@angular/core';
import { Gallery } from './gallery/gallery';
import { BookView } from './ui/book-view';
import { Controls } from './ui/controls';
import { EventLog } from './ui/event-log';
import { LoadBar } from './ui/load-bar';
import { PacerBanner } from './ui/pacer-banner';
import { Waterfall } from './ui/waterfall';
import { Weather } from './weather/weather';

@Component({
  selector: 'app-root',
  imports: [BookView, Controls, EventLog, Gallery, LoadBar, PacerBanner, Waterfall, Weather],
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
        <app-pacer-banner />
        <div class="pair">
          <app-weather class="panel" />
          <app-event-log class="panel" />
        </div>
        <app-gallery class="panel" />
      </div>
      <app-book-view />
    </main>
  `,
})
export class App {}
