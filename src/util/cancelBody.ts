import { noop } from 'rxjs';
import { attempt } from './attempt';

interface Body {
  cancel?(): Promise<void>;
  on?(event: 'error', listener: () => void): { destroy(): void };
}

/** Frees the connection that an unread body holds, be it a web stream or a Node stream. Any other body is left alone. */
export function cancelBody(body: unknown): void {
  const stream = body as Body | null | undefined;
  void attempt(() => (stream?.cancel ? stream.cancel().catch(noop) : stream?.on?.('error', noop).destroy()));
}
