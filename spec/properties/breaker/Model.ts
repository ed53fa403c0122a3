import { THROTTLE_MS } from './scenarios';

/** What a breaker and its calls should do. It lives through every millisecond, and remembers every verdict. */
export class Model {
  state = 'closed';
  /** A call is `waiting`, `running`, or done. */
  calls = [];
  /** What the subscriber of `state$` has seen, if there is one. */
  watched?: string[];
  #settings;
  #now = 0;
  /** Counts the changes of state. A verdict belongs to the period in which its call was let in. */
  #period = 0;
  /** Counts the openings, and the resets that closed it. */
  #era = 0;
  #verdicts: { time: number; failed: boolean }[] = [];
  #openUntil = 0;
  #timesOpened = 0;
  #cause;
  /** True from the cancellation of a probe until the scheduler runs or another call comes. */
  holdsWaiters = false;

  constructor(settings) {
    this.#settings = settings;
  }

  get snapshot() {
    const retryAfter = this.state === 'open' ? this.#openUntil - this.#now : 0;
    return { state: this.state, failures: this.#counted().filter(({ failed }) => failed).length, retryAfter };
  }

  get mayHoldTimer() {
    return this.state !== 'closed' && (!!this.watched || this.#waiters().length > 0);
  }

  call({ waits, picky, atOnce }) {
    const call = { id: this.calls.length, status: 'waiting', picky, atOnce, heard: [] };
    // Nobody jumps the queue.
    this.wait(0);
    this.calls.push(call);
    if (this.#hasPermit()) this.#admit(call);
    else if (!waits) {
      call.status = 'refused';
      call.heard.push({ refusedFor: this.snapshot.retryAfter, cause: this.#cause });
    }
    this.#admitWaiters();
  }

  progress(id, action) {
    this.#apply(this.calls[id], action);
    this.#admitWaiters();
    this.#tell(this.calls[id], action);
  }

  wait(ms) {
    this.holdsWaiters = false;
    this.#admitWaiters();
    for (let left = ms; left > 0; left--) {
      this.#now++;
      if (this.state === 'open' && this.#now >= this.#openUntil) this.#become('half-open');
      this.#admitWaiters();
    }
  }

  setClockBack() {}

  isolate() {
    this.#open(Infinity, undefined);
  }

  reset() {
    if (this.state !== 'closed') this.#era++;
    this.#close();
    this.#admitWaiters();
  }

  watch() {
    this.watched ??= [this.state];
  }

  unwatch() {
    this.watched = undefined;
  }

  #apply(call, action) {
    if (call.status === 'running') this.#judge(call, action);
    if (action === 'match' || action === 'other') call.gaveValue = true;
    else call.status = action === 'cancel' ? 'cancelled' : 'ended';
  }

  /** The subscriber hears last, and so sees the state that its own verdict has led to. */
  #tell(call, action) {
    if (action !== 'cancel') call.heard.push({ action, state: this.state });
  }

  #judge(call, action) {
    const failed = action === 'fail' || action === 'throttle';
    const succeeded = call.picky
      ? action === 'match'
      : action === 'complete' || (action === 'cancel' && call.gaveValue);
    if (action === 'cancel') this.holdsWaiters = !succeeded && (this.holdsWaiters || this.#isProbing(call));
    if (!failed && !succeeded) return;
    const counts = call.passed ? failed && call.era === this.#era : this.#holdsPermit(call);
    if (!counts) return;
    if (failed) this.#recordFailure(call, action);
    else this.#recordSuccess(call);
  }

  #recordSuccess(call) {
    call.passed = true;
    if (this.state === 'closed') this.#verdicts.push({ time: this.#now, failed: false });
    else if (this.#current().filter(({ passed }) => passed).length === this.#settings.halfOpenProbes) this.#close();
  }

  #recordFailure(call, action) {
    const { resetTimeout, grows, openOnRetryAfter } = this.#settings;
    this.#verdicts.push({ time: this.#now, failed: true });
    const throttled = openOnRetryAfter && action === 'throttle';
    if (!throttled && this.state === 'closed' && !this.#isTripped()) return;
    this.#timesOpened++;
    this.#open(throttled ? THROTTLE_MS : resetTimeout * (grows ? this.#timesOpened : 1), call.id);
  }

  #isTripped() {
    const { failureThreshold, failureRate } = this.#settings;
    const { failures } = this.snapshot;
    const calls = this.#counted().length;
    if (!failureRate) return failures >= failureThreshold;
    return calls >= failureRate.minimumCalls && failures / calls >= failureRate.threshold;
  }

  /** The verdicts that still count: those since the last success, or those in the last ten tenths of the window. */
  #counted() {
    const { failureRate } = this.#settings;
    if (!failureRate) return this.#verdicts.slice(this.#verdicts.findLastIndex(({ failed }) => !failed) + 1);
    const tenthOf = (time) => Math.floor((time * 10) / failureRate.window);
    return this.#verdicts.filter(({ time }) => tenthOf(this.#now) - tenthOf(time) < 10);
  }

  #open(ms, cause) {
    this.#era++;
    this.#openUntil = this.#now + ms;
    this.#cause = cause;
    this.#become('open');
  }

  #close() {
    this.#verdicts = [];
    this.#timesOpened = 0;
    this.#become('closed');
  }

  #become(state) {
    if (state === this.state) return;
    this.state = state;
    this.#period++;
    this.holdsWaiters = false;
    this.watched?.push(state);
  }

  #admitWaiters() {
    while (!this.holdsWaiters && this.#waiters().length && this.#hasPermit()) this.#admit(this.#waiters()[0]);
  }

  #admit(call) {
    Object.assign(call, { status: 'running', period: this.#period, era: this.#era, admittedAt: this.#now });
    if (!call.atOnce) return;
    this.#apply(call, call.atOnce);
    this.#tell(call, call.atOnce);
  }

  #hasPermit() {
    if (this.state !== 'half-open') return this.state === 'closed';
    return (
      this.#current().filter((call) => call.passed || this.#isProbing(call)).length < this.#settings.halfOpenProbes
    );
  }

  #holdsPermit(call) {
    if (call.status !== 'running' || call.period !== this.#period || call.passed) return false;
    return this.state === 'closed' || this.#now < call.admittedAt + this.#settings.probeTimeout;
  }

  #isProbing(call) {
    return this.state === 'half-open' && this.#holdsPermit(call);
  }

  /** The calls let in since the last change of state. */
  #current() {
    return this.calls.filter(({ period }) => period === this.#period);
  }

  #waiters() {
    return this.calls.filter(({ status }) => status === 'waiting');
  }
}
