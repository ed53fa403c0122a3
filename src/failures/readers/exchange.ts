import { fieldOf } from '../../util/attempt';
import type { Clues, Found, HeaderBag } from '../Clues';
import { isHttpStatus } from '../responseOf';

/** Other names for the status. They may hold an API's own number instead, so they count only from 200 to 599. */
const OTHER_STATUSES = ['status_code', 'httpStatus', 'httpStatusCode', 'error_code'];

/** Finds the request and the response where most clients keep them: on the error, or one level down. */
export function readExchange({ code }: Found, error: object): Clues {
  const response = fieldOf(error, 'response');
  const responses = [error, response];
  const requests = [error, ...fieldsOf([error], 'config', 'request', 'options'), ...fieldsOf(responses, 'req')];
  const urls = fieldsOf(requests, 'url');
  const headers = fieldsOf(responses, 'headers', 'responseHeaders').find(Boolean) as HeaderBag | undefined;
  // FTP, AMQP and databases have codes in the same range, so `code` needs some other sign of a response.
  const codes = [...fieldsOf(responses, ...OTHER_STATUSES), (headers ?? response ?? fieldOf(error, 'body')) && code];
  return {
    status: fieldsOf(responses, 'status', 'statusCode').find(isInteger) ?? codes.find(isFinalStatus),
    headers,
    method: fieldsOf(requests, 'method').find(isText),
    // got and gaxios keep a `URL`, and ofetch's request is the URL itself.
    url: [...urls, ...fieldsOf(urls, 'href'), fieldOf(error, 'request')].find(isText),
    cause: fieldsOf([error], 'cause', 'original', 'networkError', 'error').find((cause) => cause !== undefined),
  };
}

function fieldsOf(holders: unknown[], ...keys: string[]): unknown[] {
  return keys.flatMap((key) => holders.map((holder) => fieldOf(holder, key)));
}

function isInteger(value: unknown): value is number {
  return Number.isInteger(value);
}

function isFinalStatus(value: unknown): value is number {
  return isHttpStatus(value) && value >= 200;
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}
