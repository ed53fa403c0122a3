import { Majority } from '../../src/engines/pacing/blame/Majority';
import { got } from './setbacks';

it.each([
  ['the first and the last were strays', [429, 502, 502, 502, 500]],
  ['strays came between them', [502, 429, 502, 500, 502]],
  ['as many others but one came first', [500, 500, 502, 502, 502]],
])('the usual failure is found, though %s', (_, statuses) => {
  const majority = new Majority();
  for (const status of statuses) majority.add(got(status));
  expect(majority.usual.status).toBe(502);
});
