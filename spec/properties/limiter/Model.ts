/** The limiter as its page describes it, by brute force: it keeps every start, and tries each millisecond in turn. */
export class Model {
  now = 0;
  readonly calls = [];

  constructor(readonly settings) {}

  get snapshot() {
    return { running: this.#withStatus('running').length, queued: this.#withStatus('waiting').length };
  }

  call({ cost = 1, priority = 0, isInstant }) {
    const call = { cost, priority, isInstant, status: 'waiting', startedAt: undefined };
    this.calls.push(call);
    this.#serve();
    if (call.status === 'waiting' && this.snapshot.queued > (this.settings.maxQueued ?? Infinity)) {
      call.status = 'refused';
    }
  }

  end(id: number) {
    this.calls[id].status = 'ended';
    this.#serve();
  }

  cancel(id: number) {
    this.end(id);
  }

  wait(ms: number) {
    for (const end = this.now + ms; this.now < end; this.#serve()) this.now++;
  }

  #serve() {
    for (;;) {
      const [head] = this.#withStatus('waiting').sort((a, b) => b.priority - a.priority);
      if (!head || !this.#fits(head)) return;
      head.status = head.isInstant ? 'ended' : 'running';
      head.startedAt = this.now;
    }
  }

  #fits({ cost }) {
    const { rate, concurrency = Infinity } = this.settings;
    const spentIn = (interval) =>
      this.calls.reduce((sum, call) => sum + (call.startedAt > this.now - interval ? call.cost : 0), 0);
    return (
      this.snapshot.running < concurrency && rate.every(({ limit, interval }) => spentIn(interval) + cost <= limit)
    );
  }

  #withStatus(status: string) {
    return this.calls.filter((call) => call.status === status);
  }
}
