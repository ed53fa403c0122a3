import { of } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';

const pacer = new Pacer();
const heapUsed = () => (globalThis.gc(), process.memoryUsage().heapUsed);
const before = heapUsed();
for (let id = 0; id < 100_000; id++) steady(pacer, { route: `/${id}` })(of(id)).subscribe();
console.log(heapUsed() - before < 2e6, pacer.state);
