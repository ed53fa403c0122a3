import { createActionGroup } from '@ngrx/store';
import { stamped } from './stamped';

export const TimelineActions = createActionGroup({
  source: 'Timeline',
  events: {
    attemptBegan: stamped<{ url: string }>(),
    attemptEnded: stamped<{ url: string; outcome: 'succeeded' | 'failed' | 'cancelled'; status?: number }>(),
    waitBegan: stamped<{ url: string; kind: 'paced' | 'backoff' }>(),
    requestEnded: stamped<{ url: string; isCancelled: boolean }>(),
  },
});
