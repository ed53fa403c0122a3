import { DestroyRef, inject, InjectionToken } from '@angular/core';
import { map, merge, ReplaySubject, take, type Observable } from 'rxjs';

/** Tells of the end of an application's injectors. Each has one listener, however many requests wait on it. */
export class Lifetimes {
  readonly #ends = new WeakMap<DestroyRef, Observable<void>>();
  readonly #appEnd$ = this.#endOf(inject(DestroyRef));

  /** Emits once that injector or the application is destroyed, with whether it was the application. */
  endOf(injector: DestroyRef): Observable<boolean> {
    return merge(this.#appEnd$.pipe(map(() => true)), this.#endOf(injector).pipe(map(() => false))).pipe(take(1));
  }

  #endOf(injector: DestroyRef): Observable<void> {
    if (!this.#ends.has(injector)) {
      const end = new ReplaySubject<void>(1);
      injector.onDestroy(() => end.next());
      this.#ends.set(injector, end);
    }
    return this.#ends.get(injector)!;
  }
}

export const LIFETIMES = /* @__PURE__ */ new InjectionToken('rxjs-steady lifetimes', {
  factory: () => new Lifetimes(),
});
