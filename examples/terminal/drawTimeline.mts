import { styleText } from 'node:util';
import type { Ending, Phase, Row } from './Recording.mts';

const WIDTH = 48;

const LOOKS: Record<Phase | Ending, [symbol: string, colour: Parameters<typeof styleText>[0]]> = {
  queued: ['·', 'gray'],
  running: ['█', 'cyan'],
  waiting: ['░', 'yellow'],
  delivered: ['✓', 'green'],
  failed: ['✗', 'red'],
  cancelled: ['!', 'gray'],
};

function paint(kind: Phase | Ending): string {
  const [symbol, colour] = LOOKS[kind];
  return process.stdout.isTTY && !process.env['NO_COLOR'] ? styleText(colour, symbol) : symbol;
}

/** Text from a server or the command line must not reach the terminal as control codes. */
function fit(text: string, width: number): string {
  const plain = text.replace(/[\p{Cc}\p{Cf}]/gu, '\ufffd');
  return plain.length > width ? `${plain.slice(0, width - 1)}…` : plain;
}

export function drawLegend(...kinds: (Phase | Ending)[]): string {
  return kinds.map((kind) => `${paint(kind)} ${kind === 'waiting' ? 'waiting its turn' : kind}`).join('   ');
}

/** Draws one line for each row, on a scale from 0 to `totalMs`. */
export function drawTimeline(rows: readonly Row[], totalMs: number): string {
  const column = (ms: number): number => Math.round((ms / totalMs) * WIDTH);
  const labelWidth = Math.min(24, Math.max(...rows.map(({ label }) => label.length)));

  const lines = rows.map(({ label, phases, end }) => {
    const length = column(end?.at ?? totalMs);
    const cells = new Array<Phase>(length).fill(phases[0]!.phase);
    for (const { phase, at } of phases) cells.fill(phase, column(at));
    const bar = cells.map(paint).join('') + (end ? paint(end.ending) : ' ') + ' '.repeat(WIDTH - length);
    return `  ${fit(label, labelWidth).padEnd(labelWidth)}  ${bar}  ${fit(end?.note ?? '', 40)}`.trimEnd();
  });
  return [...lines, `  ${' '.repeat(labelWidth)}  0${`${Math.round(totalMs)} ms`.padStart(WIDTH)}`].join('\n');
}
