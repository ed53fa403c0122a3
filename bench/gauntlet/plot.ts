import { status } from './failures';
import { paces } from './goals';
import { oracleAnswers } from './oracle';
import type { Log } from './Play';
import { sceneOf } from './rows';
import type { Scene } from './Scene';
import { bucket } from './servers';

const PER_SECOND = 100;
const OUTAGE = { from: 10_000, to: 20_000 };

const [WIDTH, HEIGHT] = [720, 300];
const AREA = { left: 50, right: 500, top: 34, bottom: 274 };
const LABEL_HEIGHT = 17;
/** Middle tones, which can be read on a white page and on a black one. */
export const GREY = '#777f89';
export const COLOURS = ['#2f7de1', '#d1495b', '#b8740a', '#2a9168'];

interface Line {
  readonly label: string;
  readonly colour: string;
  readonly stroke: string;
  /** The time of each delivery. */
  readonly times: readonly number[];
}

/** A server with a limit, which it keeps with a bare 429, and an outage, in which it answers 503. */
export function plotScene(): Scene {
  const setUp = () => ({
    server: () => bucket(PER_SECOND, 20),
    fail: status(429),
    outages: [{ ...OUTAGE, fail: status(503) }],
    goal: paces(),
  });
  return sceneOf({ name: 'plot', setUp }, 1);
}

const withCommas = (count: number): string => count.toLocaleString('en-US');
export const multiples = (step: number, most: number): number[] =>
  Array.from({ length: Math.floor(most / step) + 1 }, (_, nth) => nth * step);
export const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${words}</text>`;

/** Draws inputs delivered over time as SVG. The first contender stands out. */
export function drawPlot(scene: Scene, logs: ReadonlyMap<string, Log>): string {
  const lines: Line[] = [
    { label: 'least possible time', colour: GREY, stroke: 'stroke-dasharray="4 3"', times: oracleAnswers(scene) },
    ...[...logs].map(([name, { delivered }], index) => ({
      label: `${name}: ${withCommas(scene.inputs - delivered.length)} lost`,
      colour: COLOURS[index]!,
      stroke: `stroke-width="${index === 0 ? 3 : 1.5}"`,
      times: delivered,
    })),
  ];
  const span = Math.ceil(Math.max(...lines.map(({ times }) => times.at(-1) ?? 0)) / 10_000) * 10_000;
  const x = (time: number): number => Math.round(AREA.left + (time / span) * (AREA.right - AREA.left));
  const y = (count: number): number => Math.round(AREA.bottom - (count / scene.inputs) * (AREA.bottom - AREA.top));

  const curves = lines.map(({ colour, stroke, times }) => {
    const points = multiples(span / 150, span).map((at) => `${x(at)},${y(times.filter((time) => time <= at).length)}`);
    return `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" ${stroke} stroke-linejoin="round"/>`;
  });
  let labelY = -Infinity;
  const labels = [...lines]
    .sort((a, b) => b.times.length - a.times.length)
    .map(({ label, colour, times }) => {
      labelY = Math.max(y(times.length) + 4, labelY + LABEL_HEIGHT);
      return text(AREA.right + 10, labelY, label, `fill="${colour}" font-weight="bold"`);
    });
  const title = `Inputs delivered in order. The server takes ${PER_SECOND} a second, and is down for ${(OUTAGE.to - OUTAGE.from) / 1000} s`;

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="${GREY}">`,
    `<title>${title}</title>`,
    text(AREA.left, 16, title),
    `<rect x="${x(OUTAGE.from)}" y="${AREA.top}" width="${x(OUTAGE.to) - x(OUTAGE.from)}" height="${AREA.bottom - AREA.top}" opacity="0.15"/>`,
    text(x((OUTAGE.from + OUTAGE.to) / 2), AREA.top + 20, 'down', 'text-anchor="middle"'),
    ...multiples(1000, scene.inputs).flatMap((count) => [
      `<path d="M${AREA.left} ${y(count)}H${AREA.right}" stroke="${GREY}" opacity="0.3"/>`,
      text(AREA.left - 6, y(count) + 4, withCommas(count), 'text-anchor="end"'),
    ]),
    ...multiples(10_000, span).map((time) =>
      text(x(time), AREA.bottom + 18, `${time / 1000} s`, 'text-anchor="middle"'),
    ),
    ...curves,
    ...labels,
    '</svg>\n',
  ].join('\n');
}
