import { ChangeDetectionStrategy, Component, inject, type OnInit } from '@angular/core';
import { Store } from '@ngrx/store';
import { CHAPTER_NUMBERS } from '../book/book';
import { ReaderActions } from '../state/reader.actions';
import { readerFeature } from '../state/reader.reducer';
import { SettingsStore } from '../state/settings.store';

/** Starts and stops a load, and shows how far it has got. */
@Component({
  selector: 'app-load-bar',
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './load-bar.html',
  styleUrl: './load-bar.css',
})
export class LoadBar implements OnInit {
  readonly #store = inject(Store);
  readonly #settings = inject(SettingsStore);

  protected readonly status = this.#store.selectSignal(readerFeature.selectStatus);
  protected readonly isLoading = this.#store.selectSignal(readerFeature.selectIsLoading);
  protected readonly counts = this.#store.selectSignal(readerFeature.selectCounts);
  protected readonly missing = this.#store.selectSignal(readerFeature.selectMissing);
  protected readonly headings = { loading: 'Loading', completed: 'Finished', failed: 'Failed', stopped: 'Stopped' };

  ngOnInit(): void {
    this.load();
  }

  protected load(numbers = CHAPTER_NUMBERS): void {
    const { operator, concurrency } = this.#settings;
    this.#store.dispatch(ReaderActions.loadRequested({ numbers, operator: operator(), concurrency: concurrency() }));
  }

  protected stop(): void {
    this.#store.dispatch(ReaderActions.stopRequested());
  }
}
