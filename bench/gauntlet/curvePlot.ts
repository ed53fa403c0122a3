import { withSteady } from './contenders';
import { status } from './failures';
import { paces } from './goals';
import { Play } from './Play';
import { COLOURS, GREY, multiples, text } from './plot';
import { sceneOf } from './rows';
import { bucket, type Server } from './servers';

const LIMIT = { before: 20, after: 40, risesAt: 30_000 };
const SPAN = { ms: 60_000, perSecond: 60 };
const AREA = { left: 36, right: 700, top: 34, bottom: 234 };

function risingLimit(): Server {
  const [before, after] = [bucket(LIMIT.before, 2), bucket(LIMIT.after, 2)];
  const at = (time: number): Server => (time < LIMIT.risesAt ? before : after);
  return { wait: (time, input) => at(time).wait(time, input), take: (time, ...rest) => at(time).take!(time, ...rest) };
}

/** Draws the learnt rate over time as SVG, from a play against a limit that rises. */
export function drawCurve(): string {
  const setUp = () => ({ server: risingLimit, fail: status(429), goal: paces() });
  const play = new Play(sceneOf({ name: 'curve', setUp }, 1), withSteady);
  const x = (ms: number): number => Math.round(AREA.left + (ms / SPAN.ms) * (AREA.right - AREA.left));
  const y = (rate: number): number => Math.round(AREA.bottom - (rate / SPAN.perSecond) * (AREA.bottom - AREA.top));

  const points = new Map<number, number>();
  while (play.step() && play.clock.elapsed < SPAN.ms) {
    const { perSecond } = play.clients[0]!.snapshot!() as { perSecond: number | null };
    if (perSecond) points.set(x(play.clock.elapsed), y(Math.min(perSecond, SPAN.perSecond)));
  }
  const refusals = new Set(play.log.refused.map(x));
  const title = 'The learnt rate, in calls a second. The dashed line is the limit, and each tick is a refusal.';

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 260" width="720" height="260" role="img" font-family="system-ui, sans-serif" font-size="13" fill="${GREY}">`,
    `<title>${title}</title>`,
    text(AREA.left, 16, title),
    ...multiples(20, SPAN.perSecond).map((rate) => text(AREA.left - 6, y(rate) + 4, `${rate}`, 'text-anchor="end"')),
    ...multiples(10_000, SPAN.ms).map((ms) => text(x(ms), AREA.bottom + 18, `${ms / 1000} s`, 'text-anchor="middle"')),
    `<path d="M${x(0)} ${y(LIMIT.before)}H${x(LIMIT.risesAt)}V${y(LIMIT.after)}H${AREA.right}" fill="none" stroke="${GREY}" stroke-dasharray="4 3"/>`,
    `<path d="${[...refusals].map((at) => `M${at} ${AREA.bottom}v-8`).join('')}" stroke="${COLOURS[1]}"/>`,
    `<polyline points="${[...points].join(' ')}" fill="none" stroke="${COLOURS[0]}" stroke-width="2"/>`,
    '</svg>\n',
  ].join('\n');
}
