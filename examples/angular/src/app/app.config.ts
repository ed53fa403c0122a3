import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { provideZonelessChangeDetection, type ApplicationConfig } from '@angular/core';
import { provideEffects } from '@ngrx/effects';
import { provideState, provideStore } from '@ngrx/store';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { faultsInterceptor } from './http/faults.interceptor';
import { loadChapters } from './state/reader.effects';
import { readerFeature } from './state/reader.reducer';
import { runtimeChecks } from './state/runtime-checks';
import { recordAttempts, recordWaits } from './timeline/timeline.interceptor';
import { timelineFeature } from './timeline/timeline.reducer';

export const appConfig: ApplicationConfig = {
  providers: [
    provideZonelessChangeDetection(),
    // A real app needs `steadyInterceptor()` alone. The others draw the waterfall, and make the server misbehave.
    provideHttpClient(
      withFetch(),
      withInterceptors([recordWaits, steadyInterceptor(), recordAttempts, faultsInterceptor]),
    ),
    provideStore({}, { runtimeChecks }),
    provideState(readerFeature),
    provideState(timelineFeature),
    provideEffects({ loadChapters }),
  ],
};
