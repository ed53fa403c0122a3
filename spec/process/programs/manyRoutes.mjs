import { of, throwError } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';

const pacer = new Pacer();
const told = httpError(429, { retryAfter: 900 });
const heapUsed = () => (globalThis.gc(), process.memoryUsage().heapUsed);
const before = heapUsed();
for (let id = 0; id < 100_000; id++) {
  const source = id % 10 ? of(id) : throwError(() => told);
  source.pipe(steady(pacer, { route: `/${id}` })).subscribe({ error: () => {} });
}
console.log(heapUsed() - before < 5e6, pacer.state);
