import 'zone.js';
import '@angular/compiler';
import type { HttpInterceptorFn } from '@angular/common/http';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { client, start, type Backend } from './angular';

export * from './angular';

/** Makes a request in each of three zones, with room for one at a time, and gives the zone that each is answered in. */
export async function requestInZones(backend: Backend): Promise<string[]> {
  const nameZone: HttpInterceptorFn = (request, next) =>
    next(request.clone({ setParams: { sentIn: Zone.current.name } }));
  await start(backend, [steadyInterceptor({ concurrency: 1 }), nameZone]);

  const request = (name: string) =>
    new Promise<string>((resolve, reject) =>
      Zone.root.fork({ name }).run(() =>
        client()
          .get(`/api/${name}`)
          .subscribe({ next: () => resolve(Zone.current.name), error: reject }),
      ),
    );
  return Promise.all(['a', 'b', 'c'].map(request));
}
