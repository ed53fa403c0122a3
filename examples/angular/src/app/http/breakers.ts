import { DOCUMENT, inject, Injectable } from '@angular/core';
import { CircuitBreakerGroup, type CircuitBreaker } from 'rxjs-steady';

/** One breaker for each host, so that a server in trouble does not cut the app off from the others. */
@Injectable({ providedIn: 'root' })
export class Breakers {
  readonly #base = inject(DOCUMENT).baseURI;
  readonly #group = new CircuitBreakerGroup({ failureThreshold: 5, resetTimeout: 4000 });

  for(url: string): CircuitBreaker {
    return this.#group.get(new URL(url, this.#base).host);
  }
}
