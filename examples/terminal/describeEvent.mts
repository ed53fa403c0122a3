import { serializeError, type PacerEvent } from 'rxjs-steady';

function causeOf(error: unknown): string {
  if (error === undefined) return 'the quota is spent';
  const { status, name } = serializeError(error);
  return status === undefined ? `a call failed with ${name}` : `the server answered ${status}`;
}

/** Says in words what a pacer has done. */
export function describeEvent(event: Exclude<PacerEvent, { type: 'retry' }>): string {
  switch (event.type) {
    case 'pause':
      return causeOf(event.error);
    case 'resume':
      return 'a call got through';
    case 'down':
      return `giving up: ${causeOf(event.error)}`;
    case 'pace': {
      const limits = [
        event.perSecond !== null && `${Math.round(event.perSecond)} a second`,
        event.concurrency !== null && `${event.concurrency} at once`,
      ];
      return limits.filter(Boolean).join(', ') || 'full speed';
    }
  }
}
