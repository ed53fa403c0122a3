import { ChangeDetectionStrategy, Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { map, scan } from 'rxjs';
import { serializeError, type PacerEvent } from 'rxjs-steady';
import { injectPacer } from 'rxjs-steady/angular';

const LINES = 4;

interface Line {
  readonly type: PacerEvent['type'];
  readonly text: string;
  readonly times: number;
}

/** The pacer's last few events, newest first. */
@Component({
  selector: 'app-event-log',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './event-log.css',
  template: `
    <h2 class="caption">Why: <code>events$</code></h2>
    <ol aria-label="Events">
      @for (line of lines(); track line) {
        <li [class]="line.type">
          <strong>{{ line.type }}</strong> {{ line.text }}{{ line.times > 1 ? ' ×' + line.times : '' }}
        </li>
      } @empty {
        <li>Nothing has gone wrong.</li>
      }
    </ol>
  `,
})
export class EventLog {
  protected readonly lines = toSignal(injectPacer('/api').events$.pipe(map(toLine), scan(prepend, [])), {
    initialValue: [],
  });
}

/** A line that is there already moves to the top and is counted, so that one request's retries do not fill the log. */
function prepend(lines: Line[], line: Line): Line[] {
  const same = lines.find(({ type, text }) => type === line.type && text === line.text);
  return [{ ...line, times: (same?.times ?? 0) + 1 }, ...lines.filter((other) => other !== same)].slice(0, LINES);
}

function toLine(event: PacerEvent): Line {
  return { type: event.type, text: describe(event), times: 1 };
}

function describe(event: PacerEvent): string {
  if (event.type === 'pace') {
    if (event.perSecond !== null) return `${event.perSecond.toFixed(1)} a second`;
    return event.concurrency === null ? 'no limit' : `${event.concurrency} at once`;
  }
  const route = event.route ?? 'every request';
  if (event.type === 'resume') return route;
  const cause = event.error === undefined ? 'a spent quota' : serializeError(event.error).status || 'no answer';
  return `${route}, after ${cause}${event.type === 'pause' ? `, for ${event.retryAfter} ms` : ''}`;
}
