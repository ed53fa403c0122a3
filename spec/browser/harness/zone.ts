// An app with zone.js, since only there does a pending timer keep Angular from becoming stable.
import 'zone.js';
import '@angular/compiler';
import { HttpClient, provideHttpClient } from '@angular/common/http';
import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { firstValueFrom } from 'rxjs';
import { CircuitBreaker, circuitBreak } from 'rxjs-steady';

const DAY = 86_400_000;

/** Trips a breaker inside the zone, waits for stability, and then watches `state$` for a moment. */
export async function tripBreaker(url: string) {
  const app = await createApplication({ providers: [provideZoneChangeDetection(), provideHttpClient()] });
  const zone = app.injector.get(NgZone);
  const breaker = zone.run(() => new CircuitBreaker({ failureThreshold: 1, resetTimeout: DAY }));
  const request$ = app.injector.get(HttpClient).get(url).pipe(circuitBreak(breaker));
  await zone.run(() => firstValueFrom(request$).catch(() => undefined));
  await app.whenStable();

  const inside = zone.run(() => breaker.state$.subscribe());
  const isStableWhileWatched = await firstValueFrom(app.isStable);
  zone.run(() => inside.unsubscribe());
  await app.whenStable();

  return { state: breaker.state, isStableWhileWatched };
}
