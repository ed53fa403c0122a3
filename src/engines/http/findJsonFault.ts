/** The first place where a text stops being JSON. */
export interface JsonFault {
  readonly index: number;
  readonly reason: string;
}

export const EARLY_END = 'an early end';

const VALUE = 'a value';
const NAME = 'a name in double quotes';
const COLON = 'a colon';
const COMMA = 'a comma or a closing bracket';
const END = 'the end';

/** What other formats allow, and so often turns up in JSON. */
const STRAYS: readonly (readonly [token: RegExp, reason: string])[] = [
  [/\//, 'a comment'],
  [/`/, 'a Markdown fence or backtick'],
  [/^(NaN|-?Infinity)$/, 'a non-finite number'],
];

const SCALAR = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

/**
 * Says where and why `JSON.parse` refuses a text. Each engine words that in its own way, some give no place, and most
 * quote the text, which must stay out of our messages.
 */
export function findJsonFault(text: string, start = 0): JsonFault | undefined {
  const tokens = /[\w.+-]+|[^ \t\n\r]/g;
  const closers: string[] = [];
  const afterValue = (): string => (closers.length ? COMMA : END);
  let expected = VALUE;
  let previous = { token: '', index: start };

  tokens.lastIndex = start;
  for (let match; (match = tokens.exec(text));) {
    const { 0: token, index } = match;
    const mayBeEmpty = previous.token === '[' || previous.token === '{';
    if (token === closers.at(-1) && (expected === COMMA || mayBeEmpty)) {
      closers.pop();
      expected = afterValue();
    } else if (token === closers.at(-1) && previous.token === ',') {
      return { index: previous.index, reason: 'a trailing comma' };
    } else if (token === '"' && (expected === VALUE || expected === NAME)) {
      const end = endOfString(text, index + 1);
      if (typeof end !== 'number') return end;
      tokens.lastIndex = end;
      expected = expected === NAME ? COLON : afterValue();
    } else if (expected === COLON && token === ':') {
      expected = VALUE;
    } else if (expected === COMMA && token === ',') {
      expected = closers.at(-1) === '}' ? NAME : VALUE;
    } else if (expected === VALUE && (token === '[' || token === '{')) {
      closers.push(token === '[' ? ']' : '}');
      expected = token === '[' ? VALUE : NAME;
    } else if (expected === VALUE && SCALAR.test(token)) {
      expected = afterValue();
    } else if (expected === VALUE && tokens.lastIndex === text.length && beginsScalar(token)) {
      break;
    } else {
      return { index, reason: STRAYS.find(([stray]) => stray.test(token))?.[1] ?? `expected ${expected}` };
    }
    previous = { token, index };
  }
  return expected === END ? undefined : { index: text.length, reason: EARLY_END };
}

function beginsScalar(token: string): boolean {
  return SCALAR.test(`${token}0`) || ['true', 'false', 'null'].some((word) => word.startsWith(token));
}

/** The index after the closing quote. */
function endOfString(text: string, start: number): number | JsonFault {
  // A quote, an escape (which the end of the text may cut short), a lone backslash, or a control character.
  const stops = /"|\\(["\\/bfnrt]|u[\da-fA-F]{4}|(u[\da-fA-F]*)?$)?|[^ -\uffff]/g;
  stops.lastIndex = start;
  for (let match; (match = stops.exec(text));) {
    const { 0: stop, index } = match;
    if (stop === '"') return index + 1;
    if (!stop.startsWith('\\')) return { index, reason: 'a line break or control character in a string' };
    if (stop === '\\' && index + 1 < text.length) return { index, reason: 'a bad escape' };
  }
  return { index: text.length, reason: EARLY_END };
}
