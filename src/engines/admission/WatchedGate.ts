import { Observable, type Subscriber } from 'rxjs';
import { runDetached } from '../../util/subscribers';
import { Gate } from './Gate';

/** A gate with a state that users can watch. */
export abstract class WatchedGate<S> extends Gate {
  readonly #watchers = new Set<Subscriber<S>>();
  /** Notifications wait here, so that a change made by one watcher reaches the others in order. */
  readonly #notices: (() => void)[] = [];
  /** What the watchers were last told. */
  protected announced: S | undefined;

  /** The current state, then each change. */
  readonly state$ = new Observable<S>((watcher) => {
    const state = this.state();
    this.announce(state);
    this.#watchers.add(watcher);
    // Either way it comes before `subscribe` returns, and before any change that the watcher then makes.
    if (this.isUpdating) watcher.next(state);
    else this.#notices.push(() => watcher.next(state));
    this.update();
    return () => {
      this.#watchers.delete(watcher);
      this.updateSoon();
    };
  });

  abstract state(): S;

  protected get isWatched(): boolean {
    return this.#watchers.size > 0;
  }

  protected get hasNotices(): boolean {
    return this.#notices.length > 0;
  }

  /** Puts off telling a watcher until the next step, when the gate's state is whole. */
  protected post(notice: () => void): void {
    this.#notices.push(notice);
  }

  override update(): void {
    if (this.isWatched) this.announce(this.state());
    super.update();
  }

  protected announce(state: S): void {
    if (state === this.announced) return;
    this.announced = state;
    for (const watcher of this.#watchers) this.#notices.push(() => watcher.next(state));
  }

  /** A step: it tells the watchers of the changes so far. */
  protected notify(): boolean {
    if (!this.#notices.length) return false;
    this.#notices.splice(0).forEach(runDetached);
    return true;
  }
}
