import { ChangeDetectionStrategy, Component } from '@angular/core';
import { Gallery } from './gallery/gallery';
import { BookView } from './ui/book-view';
import { Controls } from './ui/controls';
import { LoadBar } from './ui/load-bar';
import { PacerBanner } from './ui/pacer-banner';
import { Waterfall } from './ui/waterfall';

@Component({
  selector: 'app-root',
  imports: [BookView, Controls, Gallery, LoadBar, PacerBanner, Waterfall],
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
        <app-gallery class="panel" />
      </div>
      <app-book-view />
    </main>
  `,
})
export class App {}
