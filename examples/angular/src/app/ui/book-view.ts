import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { readerFeature } from '../state/reader.reducer';
import { ChapterView } from './chapter-view';
import { explain } from './explain';

@Component({
  selector: 'app-book-view',
  imports: [ChapterView],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'Book', tabindex: '0' },
  styleUrl: './book-view.css',
  template: `
    <h2>The Mountain Post</h2>
    @for (slot of slots(); track slot.number) {
      <article [attr.aria-label]="'Chapter ' + slot.number" [attr.aria-busy]="slot.status === 'pending'">
        <span class="number" aria-hidden="true">{{ slot.number }}</span>
        @switch (slot.status) {
          @case ('delivered') {
            <app-chapter-view [number]="slot.number" [chapter]="slot.chapter" />
          }
          @case ('failed') {
            <p class="failure" role="alert">{{ explain(slot.error) }}</p>
          }
          @case ('skipped') {
            <p class="skipped">Not delivered.</p>
          }
          @case ('pending') {
            <div class="placeholder"></div>
          }
        }
      </article>
    }
  `,
})
export class BookView {
  protected readonly slots = inject(Store).selectSignal(readerFeature.selectSlots);
  protected readonly explain = explain;
}
