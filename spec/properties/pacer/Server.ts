import { HttpError, NetworkError } from 'rxjs-steady';

const SOCKET_CODES = { refused: 'ECONNREFUSED', cut: 'ECONNRESET' };

/** An error as `fetchJson` gives it, and the truth about it. */
export function failureOf(failure: number | string, method: string, statedWait = 0) {
  const request = { method, url: '/' };
  if (typeof failure === 'string') {
    const error = new NetworkError(request, { code: SOCKET_CODES[failure], message: failure });
    return { error, statedWait: 0, mayBeCarriedOut: failure === 'cut' };
  }
  const headers = new Headers(statedWait ? { 'retry-after-ms': String(statedWait) } : {});
  return {
    error: new HttpError(request, { status: failure, statusText: '', headers }),
    statedWait,
    mayBeCarriedOut: failure !== 429 && !(failure === 503 && statedWait),
  };
}

/** Goes through its phases, and says which requests fail for a fault of its own. */
export class Server {
  #requests = 0;
  readonly #takenAt: number[] = [];

  constructor(readonly phases) {}

  failureAt(now: number, running: number, method: string) {
    let end = 0;
    const { mood, size, failure, statedWait } = this.phases.find(({ ms }) => now < (end += ms)) ?? this.phases.at(-1);
    const fails = {
      well: false,
      rateLimited: now < this.#takenAt.at(-size)! + 1000,
      fewSeats: running > size,
      away: true,
      flaky: ++this.#requests % (size + 1) === 0,
    }[mood];
    if (fails) return failureOf(failure, method, statedWait);
    this.#takenAt.push(now);
  }
}
