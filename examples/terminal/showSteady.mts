import { finalize, interval } from 'rxjs';
import { fetchJson, fromInputs, orderedMerge, Pacer, steady } from 'rxjs-steady';
import { LIMIT, OUTAGE, serveWithLimit } from './limitedServer.mts';

const INPUTS = 400;
const CONCURRENCY = 16;
const BAR_WIDTH = 20;

function describePace(pacer: Pacer): string {
  const { state, perSecond, concurrency } = pacer.snapshot();
  if (state !== 'paced') return state;
  const limits = [
    perSecond !== null && `${Math.round(perSecond)} a second`,
    concurrency !== null && `${concurrency} at once`,
  ];
  return [state, ...limits.filter(Boolean)].join(', ');
}

/** Sends a batch through `steady`. A terminal gets one line that is redrawn, and a file or a pipe two lines a second. */
export async function showSteady(): Promise<void> {
  console.log(`\nsteady: ${INPUTS} requests, with nothing to tune`);
  console.log(
    `The server takes ${LIMIT.perSecond} a second without saying so, and is down for ${OUTAGE.ms / 1000} s on the way.`,
  );

  const server = await serveWithLimit();
  const urls = Array.from({ length: INPUTS }, (_, index) => `${server.origin}/items/${index}`);
  const pacer = new Pacer();
  const began = performance.now();
  let delivered = 0;
  let sentAgain = 0;

  const { isTTY, columns } = process.stdout;
  const draw = (): void => {
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    const bar = '█'.repeat(Math.floor((delivered / INPUTS) * BAR_WIDTH)).padEnd(BAR_WIDTH, '·');
    const line = `${seconds.padStart(6)} s  ${bar}  ${`${delivered}`.padStart(3)}/${INPUTS}  ${describePace(pacer)}`;
    // A line that wraps cannot be redrawn.
    process.stdout.write(isTTY ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };
  const drawing = interval(isTTY ? 50 : 500).subscribe(draw);

  await fromInputs(urls)
    .pipe(
      orderedMerge((url) => fetchJson(url).pipe(steady(pacer, { onRetry: () => sentAgain++ })), CONCURRENCY),
      finalize(() => drawing.unsubscribe()),
    )
    .forEach(() => delivered++)
    .finally(server.close);

  draw();
  console.log(
    `${isTTY ? '\n' : ''}${delivered} of ${INPUTS} arrived, in order. ${sentAgain} requests had to be sent again.`,
  );
}
