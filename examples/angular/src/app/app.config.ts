import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { provideZonelessChangeDetection, type ApplicationConfig } from '@angular/core';
import { provideEffects } from '@ngrx/effects';
import { provideState, provideStore } from '@ngrx/store';
import { faultsInterceptor } from './http/faults.interceptor';
import { resilienceInterceptor } from './http/resilience.interceptor';
import { loadChapters } from './state/reader.effects';
import { readerFeature } from './state/reader.reducer';
import { runtimeChecks } from './state/runtime-checks';
import { timelineInterceptor } from './timeline/timeline.interceptor';
import { timelineFeature } from './timeline/timeline.reducer';

export const appConfig: ApplicationConfig = {
  providers: [
    provideZonelessChangeDetection(),
    // Outermost first: the last two are inside the retry loop, so they see each attempt.
    provideHttpClient(withFetch(), withInterceptors([resilienceInterceptor, timelineInterceptor, faultsInterceptor])),
    provideStore({}, { runtimeChecks }),
    provideState(readerFeature),
    provideState(timelineFeature),
    provideEffects({ loadChapters }),
  ],
};
