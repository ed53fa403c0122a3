import { createFeature, createReducer, createSelector, on } from '@ngrx/store';
import { ReaderActions } from '../state/reader.actions';
import { TimelineActions } from './timeline.actions';

/** A stretch in the life of a request: an attempt, or the wait before one. It has no `end` while it lasts. */
export interface Span {
  readonly url: string;
  readonly kind: 'running' | 'succeeded' | 'failed' | 'cancelled' | 'backoff' | 'paced';
  readonly start: number;
  readonly end?: number;
  readonly status?: number | undefined;
  /** Whether the request was cancelled during this wait. */
  readonly isCancelled?: boolean;
}

interface TimelineState {
  /** When the latest load began. */
  readonly origin: number;
  readonly spans: readonly Span[];
}

export const timelineFeature = createFeature({
  name: 'timeline',
  reducer: createReducer<TimelineState>(
    { origin: 0, spans: [] },
    on(ReaderActions.loadRequested, (_, { at }) => ({ origin: at, spans: [] })),
    on(TimelineActions.attemptBegan, (state, { url, at }) => open(state, { url, kind: 'running', start: at })),
    on(TimelineActions.attemptEnded, (state, { url, at, outcome, status }) =>
      close(state, url, { end: at, kind: outcome, status }),
    ),
    on(TimelineActions.waitBegan, (state, { url, at, kind }) => open(state, { url, kind, start: at })),
    on(TimelineActions.requestEnded, (state, { url, at, isCancelled }) => close(state, url, { end: at, isCancelled })),
  ),
  extraSelectors: ({ selectSpans }) => ({
    selectIsBusy: createSelector(selectSpans, (spans) => spans.some(isOpen)),
  }),
});

function isOpen(span: Span): boolean {
  return span.end === undefined;
}

function open(state: TimelineState, span: Span): TimelineState {
  return { ...state, spans: [...close(state, span.url, { end: span.start }).spans, span] };
}

function close(state: TimelineState, url: string, ending: Partial<Span>): TimelineState {
  const spans = state.spans.map((span) => (span.url === url && isOpen(span) ? { ...span, ...ending } : span));
  return { ...state, spans };
}
