import { ChangeDetectionStrategy, Component, DestroyRef, inject, input, signal, type OnInit } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { serializeError } from 'rxjs-steady';
import { BookService } from '../book/book.service';
import { explain } from './explain';

/** Fetches a chapter's note when it is opened. Closing it aborts the request, or the wait for a retry. */
@Component({
  selector: 'app-chapter-note',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'note', 'aria-live': 'polite' },
  template: '{{ text() }}',
})
export class ChapterNote implements OnInit {
  readonly #book = inject(BookService);
  readonly #destroyRef = inject(DestroyRef);

  readonly number = input.required<number>();
  protected readonly text = signal('Fetching the note…');

  ngOnInit(): void {
    this.#book
      .note(this.number())
      .pipe(takeUntilDestroyed(this.#destroyRef))
      .subscribe({
        next: (note) => this.text.set(note),
        error: (error: unknown) => this.text.set(explain(serializeError(error))),
      });
  }
}
