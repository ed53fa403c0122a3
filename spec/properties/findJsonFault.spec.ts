import fc from 'fast-check';
import { EARLY_END, findJsonFault } from '../../src/engines/http/findJsonFault';
import { check } from './check';

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

it('finds a fault in just the texts that JSON.parse refuses', () => {
  const piece = fc.constantFrom(...'{}[]",:\\ \n\t0-.eE+u/', '', '12', 'true', '\u0001', '\u00a0');
  check(
    fc.property(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), piece, (json, at, length, inserted) => {
      const index = at % (json.length + 1);
      const text = json.slice(0, index) + inserted + json.slice(index + length);
      expect([text, !findJsonFault(text)]).toEqual([text, isJson(text)]);
    }),
  );
});

it('finds no fault but the early end in the start of some JSON', () => {
  check(
    fc.property(fc.json({ maxDepth: 3, stringUnit: 'binary' }), fc.nat(), (json, at) => {
      const text = json.slice(0, at % json.length);
      expect(findJsonFault(text)).toEqual(isJson(text) ? undefined : { index: text.length, reason: EARLY_END });
    }),
  );
});
