import { Observable } from 'rxjs';
import { QueueOverflowError, rateLimit, RateLimiter } from 'rxjs-steady';
import { Clock } from '../Clock';

/** Takes the model's commands, and gives them to a real limiter. */
export class Driver {
  readonly clock = new Clock(1_700_000_000_000);
  readonly limiter: RateLimiter;
  readonly calls = [];

  constructor(settings) {
    this.limiter = new RateLimiter({ ...settings, scheduler: this.clock });
  }

  call({ cost, priority, isInstant }) {
    const call = { status: 'waiting' };
    this.calls.push(call);
    const source = new Observable((subscriber) => {
      Object.assign(call, { status: 'running', subscriber, startedAt: this.clock.elapsed });
      if (isInstant) subscriber.complete();
    });
    call.subscription = source.pipe(rateLimit(this.limiter, { cost, priority })).subscribe({
      complete: () => (call.status = 'ended'),
      error: (error) => (call.status = error instanceof QueueOverflowError ? 'refused' : 'ended'),
    });
  }

  end(id: number) {
    this.calls[id].subscriber[id % 2 ? 'error' : 'complete']();
  }

  /** After a cancellation the next call comes in through the scheduler, in the same millisecond. */
  cancel(id: number) {
    this.calls[id].status = 'ended';
    this.calls[id].subscription.unsubscribe();
    this.wait(0);
  }

  wait(ms: number) {
    this.clock.advance(ms);
  }
}
