import type { Clues, Found } from '../Clues';

interface RequestError {
  request?: unknown;
  response?: unknown;
}

export function readOctokit({ name, message, status }: Found, { request, response }: RequestError): Clues | undefined {
  if (name !== 'HttpError' || !request) return undefined;
  // It makes up a status of 500 for whatever `fetch` threw.
  if (status === 500 && !response) return { status: undefined };
  // GitHub may send this 403 with no header to say so.
  return message.includes('secondary rate limit') ? { isRefusal: true } : undefined;
}
