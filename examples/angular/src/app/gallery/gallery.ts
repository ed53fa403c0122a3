import { HttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { injectBatch } from 'rxjs-steady/angular';
import { StampView, type Stamp } from './stamp-view';

/** A hundred requests, with progress, an outcome for each, and "retry the failed". */
@Component({
  selector: 'app-gallery',
  imports: [StampView],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'Stamps' },
  templateUrl: './gallery.html',
  styleUrl: './gallery.css',
})
export class Gallery {
  readonly #http = inject(HttpClient);

  protected readonly numbers = Array.from({ length: 100 }, (_, index) => index + 1);
  protected readonly isWanted = signal(false);
  protected readonly stamps = injectBatch({
    inputs: () => (this.isWanted() ? this.numbers : undefined),
    load: (number) => this.#http.get<Stamp>(`/api/stamps/${number}`),
  });
}
