import { createActionGroup } from '@ngrx/store';
import type { SerializedError } from 'rxjs-steady';
import { stamped } from './stamped';

export const TimelineActions = createActionGroup({
  source: 'Timeline',
  events: {
    attemptBegan: stamped<{ url: string }>(),
    attemptEnded: stamped<{ url: string; outcome: 'succeeded' | 'failed' | 'cancelled'; status?: number }>(),
    waitBegan: stamped<{ url: string; retry: number; delay: number; error: SerializedError }>(),
    requestEnded: stamped<{ url: string }>(),
  },
});
