import { createActionGroup, emptyProps, props } from '@ngrx/store';
import type { SerializedError } from 'rxjs-steady';
import type { Chapter, LoadPlan } from '../book/book';
import { stamped } from '../timeline/stamped';

export interface Counts {
  readonly total: number;
  readonly fulfilled: number;
  readonly rejected: number;
}

export const ReaderActions = createActionGroup({
  source: 'Reader',
  events: {
    loadRequested: stamped<LoadPlan>(),
    stopRequested: emptyProps(),
    progressed: props<{ counts: Counts }>(),
    chapterDelivered: stamped<{ number: number; chapter: Chapter }>(),
    chapterFailed: stamped<{ number: number; error: SerializedError }>(),
    loadCompleted: emptyProps(),
    loadFailed: stamped<{ number: number; error: SerializedError }>(),
  },
});
