import type { Clues, HeaderBag, Thrown } from '../Clues';

interface Message {
  status?: unknown;
  statusCode?: unknown;
  headers?: HeaderBag;
  data?: unknown;
  body?: unknown;
  method?: unknown;
  url?: unknown;
}

interface ExchangeError extends Thrown, Message {
  response?: Message;
  request?: Message;
  config?: Message;
  options?: Message;
}

/** Finds the request and the response where most clients keep them: on the error, or one level down. */
export function readExchange(error: ExchangeError): Clues {
  const { response, config, request, options } = error;
  const requests = [error, config, request, options];
  return {
    status: [error.status, response?.status, error.statusCode, response?.statusCode].find(isInteger),
    headers: response?.headers ?? error.headers,
    body: error.data ?? error.body ?? response?.data ?? response?.body,
    method: requests.map((each) => each?.method).find(isText),
    url: requests.map((each) => each?.url).find(isText),
    cause: error.cause,
  };
}

function isInteger(value: unknown): value is number {
  return Number.isInteger(value);
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}
