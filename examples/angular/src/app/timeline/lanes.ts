import { chapterUrl } from '../book/book';
import type { Slot } from '../state/reader.reducer';
import type { Span } from './timeline.reducer';

/** Times are ms since the load began. */
export interface Bar {
  readonly kind: Span['kind'] | 'held';
  readonly from: number;
  readonly to: number;
  readonly status?: number | undefined;
}

/** One chapter's row in the waterfall. */
export interface Lane {
  readonly number: number;
  readonly state: string;
  readonly bars: readonly Bar[];
  /** When the subscriber got the chapter or its failure, if that was in this load. */
  readonly emitted: number | undefined;
}

export function toLane(slot: Slot, allSpans: readonly Span[], origin: number, now: number): Lane {
  const spans = allSpans.filter(({ url }) => url === chapterUrl(slot.number));
  const bars = spans.map(({ kind, start, end = now, status }): Bar => {
    return { kind, from: start - origin, to: Math.max(start, end) - origin, status };
  });
  const emitted = 'at' in slot && slot.at >= origin ? slot.at - origin : undefined;

  // From its last answer until its turn, a result is held by the operator.
  const last = spans.at(-1);
  if (last?.end !== undefined && slot.status !== 'skipped' && !wasCancelled(last)) {
    bars.push({ kind: 'held', from: last.end - origin, to: emitted ?? now - origin });
  }
  return { number: slot.number, state: describe(slot, last), bars: bars.filter(isWorthDrawing), emitted };
}

function describe({ status }: Slot, last: Span | undefined): string {
  if (status === 'delivered' || status === 'failed') return status;
  if (!last) return status === 'skipped' ? 'not sent' : 'queued';
  if (wasCancelled(last)) return 'cancelled';
  if (last.end !== undefined) return status === 'skipped' ? 'dropped' : 'held';
  return last.kind === 'running' ? 'running' : 'waiting';
}

/** A request's last span tells: it is an aborted attempt, or a wait that was cut short. */
function wasCancelled({ kind, isCancelled = false }: Span): boolean {
  return kind === 'cancelled' || isCancelled;
}

/** Every request passes the pacer, but most are not kept waiting. */
function isWorthDrawing({ kind, from, to }: Bar): boolean {
  return kind !== 'paced' || to - from > 20;
}
