import { fetchJson, fromInputs, orderedMerge, Pacer, steady } from 'rxjs-steady';
import { describeEvent } from './describeEvent.mts';
import { LIMIT, OUTAGE, serveWithLimit } from './limitedServer.mts';

const INPUTS = 400;
const CONCURRENCY = 16;
const BAR_WIDTH = 20;

/** Sends a batch through `steady`, and prints a line for each event but a retry. A terminal gets a live bar too. */
export async function showSteady(): Promise<void> {
  console.log(`\nsteady: ${INPUTS} requests through a server that limits and fails`);
  console.log(
    `It takes ${LIMIT.perSecond} a second without saying so, and is down for ${OUTAGE.ms / 1000} s on the way.`,
  );
  console.log("Each line is an event from the pacer's events$.");

  const server = await serveWithLimit();
  const paths = Array.from({ length: INPUTS }, (_, index) => `/items/${index}`);
  const pacer = new Pacer();
  const began = performance.now();
  let delivered = 0;
  let sentAgain = 0;

  const { isTTY, columns } = process.stdout;
  const draw = (note: string, ending: '' | '\n'): void => {
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    const bar = '█'.repeat(Math.floor((delivered / INPUTS) * BAR_WIDTH)).padEnd(BAR_WIDTH, '·');
    const line = `${seconds.padStart(6)} s  ${bar}  ${`${delivered}`.padStart(3)}/${INPUTS}  ${note}`;
    // A line that wraps cannot be redrawn.
    process.stdout.write((isTTY ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K` : line) + ending);
  };
  const drawing = isTTY ? setInterval(() => draw('', ''), 50) : undefined;
  pacer.events$.subscribe((event) => {
    if (event.type === 'retry') sentAgain++;
    else draw(`${event.type.padEnd(6)}  ${describeEvent(event)}`, '\n');
  });

  try {
    await fromInputs(paths)
      .pipe(orderedMerge((path) => fetchJson<{ path: string }>(server.origin + path).pipe(steady(pacer)), CONCURRENCY))
      .forEach(({ path }) => {
        if (path !== paths[delivered++]) throw new Error(`${path} arrived out of order.`);
      });
  } finally {
    clearInterval(drawing);
    server.close();
  }

  draw('done', '\n');
  console.log(`${delivered} of ${INPUTS} arrived, in order. ${sentAgain} requests had to be sent again.`);
}
