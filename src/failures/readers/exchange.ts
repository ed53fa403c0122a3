import { fieldOf } from '../../util/attempt';
import type { Clues, Found, HeaderBag } from '../Clues';

/** Finds the request and the response where most clients keep them: on the error, or one level down. */
export function readExchange(_: Found, error: object): Clues {
  const response = fieldOf(error, 'response');
  const request = fieldOf(error, 'request');
  const responses = [error, response];
  const requests = [error, fieldOf(error, 'config'), request, fieldOf(error, 'options'), fieldOf(response, 'req')];
  const urls = fieldsOf(requests, 'url');
  return {
    status: [...fieldsOf(responses, 'status'), ...fieldsOf(responses, 'statusCode')].find(isInteger),
    headers: fieldsOf(responses, 'headers').find(Boolean) as HeaderBag | undefined,
    method: fieldsOf(requests, 'method').find(isText),
    // got and gaxios keep a `URL`, and ofetch's request is the URL itself.
    url: [...urls, ...fieldsOf(urls, 'href'), request].find(isText),
    cause: fieldOf(error, 'cause'),
  };
}

function fieldsOf(holders: unknown[], key: string): unknown[] {
  return holders.map((holder) => fieldOf(holder, key));
}

function isInteger(value: unknown): value is number {
  return Number.isInteger(value);
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}
