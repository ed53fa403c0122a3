import type { Observable } from 'rxjs';
import { fetchAs } from '../../../dist/index.cjs';

const chunks = fetchAs('/', (response) => response.body!);
export const bytes: Observable<Uint8Array> = chunks;
// @ts-expect-error The chunks are not `any` or `never`.
export const text: Observable<string> = chunks;
