import { loadExample } from '../spec/support/loadExample';

// It is loaded here and not in a test, since jasmine-marbles adds hooks as it loads.
const examples = loadExample('testing');

it.each(['holdsEveryCallAfterARefusal', 'retriesAfterASecond'])('the example %s of docs/testing.md passes', (name) =>
  expect(examples[name]).not.toThrow(),
);
