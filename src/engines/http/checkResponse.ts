import { redactUrl } from '../../errors/redact';
import type { RequestPlan } from './planRequest';

const REDIRECTS = [301, 302, 303, 307, 308];

// A mock of `fetch` often gives only a part of a `Response`. Each check asks for no more than is about to be used.

export function checkStatus(request: RequestPlan, response: Partial<Response> | undefined): void {
  if (response?.ok === undefined) refuseResponse(request, 'has no ok');
  if (request.refusesRedirects && (REDIRECTS.includes(response.status!) || response.type === 'opaqueredirect')) {
    const { fn, method, url } = request;
    throw new TypeError(`${fn}: redirect is "error", and ${method} ${redactUrl(url)} was redirected`);
  }
}

export function checkHeaders(request: RequestPlan, { headers }: Partial<Response>): void {
  if (!headers?.get) refuseResponse(request, 'has no headers');
}

export function checkReadable(request: RequestPlan, response: Partial<Response>): void {
  if (!response.body?.getReader && !response.arrayBuffer) refuseResponse(request, 'has no body or arrayBuffer');
  checkHeaders(request, response);
  if (response.bodyUsed) refuseResponse(request, 'has been read already');
}

function refuseResponse({ fn }: RequestPlan, problem: string): never {
  throw new TypeError(`${fn}: fetch must give a new Response for each request, but what it gave ${problem}`);
}
