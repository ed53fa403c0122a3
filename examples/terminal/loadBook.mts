import { catchError, EMPTY, lastValueFrom, tap, throwError, type Observable } from 'rxjs';
import { failFastOrdered, fetchJson, fromInputs, orderedMerge, serializeError, settleEach } from 'rxjs-steady';
import { Recording, type Row } from './Recording.mts';

export const CONCURRENCY = 4;
export type OperatorName = 'orderedMerge' | 'failFastOrdered' | 'settleEach';

/** Loads the URLs through one operator, and records what happens. */
export async function loadBook(name: OperatorName, urls: string[]): Promise<Recording> {
  const recording = new Recording();
  const rows = urls.map((url) => recording.addRow(labelOf(url)));
  const failedRows = new Map<unknown, Row>();

  const load = (url: string, index: number): Observable<unknown> =>
    fetchJson(url, { timeout: 10_000 }).pipe(
      recording.follow(rows[index]!),
      catchError((error: unknown) => {
        failedRows.set(error, rows[index]!);
        return throwError(() => error);
      }),
    );
  const show = (chapter: unknown, index: number): void => recording.end(rows[index]!, 'delivered', titleOf(chapter));
  const showFailure = (error: unknown): void => recording.end(failedRows.get(error)!, 'failed', describe(error));

  let shown = 0;
  const book =
    name === 'settleEach'
      ? fromInputs(urls).pipe(
          settleEach(load, CONCURRENCY),
          tap((record) =>
            record.status === 'fulfilled' ? show(record.value, record.index) : showFailure(record.reason),
          ),
        )
      : fromInputs(urls).pipe(
          (name === 'orderedMerge' ? orderedMerge : failFastOrdered)(load, CONCURRENCY),
          tap({ next: (chapter) => show(chapter, shown++), error: showFailure }),
        );

  await lastValueFrom(book.pipe(catchError(() => EMPTY)), { defaultValue: undefined });
  recording.endRest(rows);
  return recording;
}

function labelOf(url: string): string {
  return URL.canParse(url) ? new URL(url).pathname : url;
}

function titleOf(chapter: unknown): string {
  const title = (chapter as { title?: unknown } | null)?.title;
  return typeof title === 'string' ? title : JSON.stringify(chapter);
}

function describe(error: unknown): string {
  const { name, status, message } = serializeError(error);
  return name === 'TypeError' ? message : `${name} ${status ?? ''}`.trim();
}
