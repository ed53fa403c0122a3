import { inject, Injectable } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { Store } from '@ngrx/store';
import { animationFrames, EMPTY, map, startWith, switchMap } from 'rxjs';
import { timelineFeature } from './timeline.reducer';

/** The time, for what moves on screen. It ticks only while a request runs or waits. */
@Injectable({ providedIn: 'root' })
export class Clock {
  readonly now = toSignal(
    inject(Store)
      .select(timelineFeature.selectIsBusy)
      .pipe(
        switchMap((isBusy) => (isBusy ? animationFrames() : EMPTY).pipe(startWith(null))),
        map(() => performance.now()),
      ),
    { requireSync: true },
  );
}
