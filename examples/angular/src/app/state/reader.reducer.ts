import { createFeature, createReducer, createSelector, on } from '@ngrx/store';
import type { SerializedError } from 'rxjs-steady';
import { CHAPTER_NUMBERS, type Chapter } from '../book/book';
import { ReaderActions, type Counts } from './reader.actions';

/** A chapter's place in the book. It is `skipped` if the load ended before its turn. */
export type Slot = { readonly number: number } & (
  | { readonly status: 'pending' | 'skipped' }
  | { readonly status: 'delivered'; readonly chapter: Chapter; readonly at: number }
  | { readonly status: 'failed'; readonly error: SerializedError; readonly at: number }
);

interface ReaderState {
  readonly status: 'loading' | 'completed' | 'failed' | 'stopped';
  readonly slots: readonly Slot[];
  readonly counts: Counts;
}

const initialState: ReaderState = {
  status: 'stopped',
  slots: CHAPTER_NUMBERS.map((number) => ({ number, status: 'skipped' })),
  counts: { total: CHAPTER_NUMBERS.length, fulfilled: 0, rejected: 0 },
};

export const readerFeature = createFeature({
  name: 'reader',
  reducer: createReducer(
    initialState,
    on(ReaderActions.loadRequested, (state, { numbers }): ReaderState => {
      const pending = numbers.map((number): Slot => ({ number, status: 'pending' }));
      return { ...fill(state, ...pending), status: 'loading' };
    }),
    on(ReaderActions.progressed, (state, { counts }) => ({ ...state, counts })),
    on(ReaderActions.chapterDelivered, (state, { number, chapter, at }) =>
      fill(state, { number, status: 'delivered', chapter, at }),
    ),
    on(ReaderActions.chapterFailed, ReaderActions.loadFailed, (state, { number, error, at }) =>
      fill(state, { number, status: 'failed', error, at }),
    ),
    on(ReaderActions.loadFailed, (state) =>
      end({ ...state, counts: { ...state.counts, rejected: state.counts.rejected + 1 } }, 'failed'),
    ),
    on(ReaderActions.loadCompleted, (state) => end(state, 'completed')),
    on(ReaderActions.stopRequested, (state) => end(state, 'stopped')),
  ),
  extraSelectors: ({ selectSlots, selectStatus }) => ({
    selectIsLoading: createSelector(selectStatus, (status) => status === 'loading'),
    selectMissing: createSelector(selectSlots, (slots) =>
      slots.filter(({ status }) => status !== 'delivered').map(({ number }) => number),
    ),
  }),
});

function fill(state: ReaderState, ...changed: Slot[]): ReaderState {
  return { ...state, slots: state.slots.map((slot) => changed.find(({ number }) => number === slot.number) ?? slot) };
}

function end(state: ReaderState, status: ReaderState['status']): ReaderState {
  const slots = state.slots.map((slot): Slot => (slot.status === 'pending' ? { ...slot, status: 'skipped' } : slot));
  return { ...state, slots, status };
}
