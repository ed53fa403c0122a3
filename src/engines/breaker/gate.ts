import { Observable, type SchedulerLike, type Subscriber, type Subscription } from 'rxjs';
import { retryAfterOf } from '../../failures/retryAfterOf';
import { LinkedList, type Linked } from '../../util/LinkedList';
import { runDetached } from '../../util/subscribers';
import { wait } from '../../util/wait';
import { createCircuit, type Circuit, type CircuitSettings, type CircuitState, type Permit } from './circuit';
import { steadyClock } from '../../util/steadyClock';

const LONGEST_RETRY_AFTER = 300_000;

export interface GateSettings extends CircuitSettings {
  readonly isFailure: (error: unknown) => boolean;
  readonly openOnRetryAfter: boolean;
  readonly scheduler: SchedulerLike;
}

/**
 * Joins a circuit to those who depend on it: it tells watchers of changes, admits waiting calls in order, and holds a
 * timer only while there is one of either. Whoever changes the circuit calls `update` or `setTimer` afterwards.
 */
export interface Gate {
  readonly circuit: Circuit;
  readonly state$: Observable<CircuitState>;
  /** A newcomer passes those who wait only if the circuit is closed and it would otherwise be refused. */
  acquire(canWait: boolean): Permit | undefined;
  /** Holds a call until it has a permit, or its subscription ends. */
  enqueue(subscription: Subscription, start: (permit: Permit) => void): void;
  /** Records an error as a failure if it is one. It throws what users' callbacks throw. */
  judge(permit: Permit, error: unknown): void;
  /** A call from inside a notification leaves its work to the loop that is running, so the stack stays flat. */
  update(): void;
  /**
   * Takes the place of `update` after a cancellation, so that the next waiter comes in through the scheduler. Calls are
   * often cancelled together, and each would otherwise start the next just before that too is cancelled.
   */
  setTimer(): void;
}

interface Waiter extends Linked<Waiter> {
  admit(permit: Permit): void;
}

export function createGate(settings: GateSettings): Gate {
  const { isFailure, openOnRetryAfter, scheduler } = settings;
  const now = steadyClock(scheduler);
  const circuit = createCircuit(settings, now);
  const waiters = new LinkedList<Waiter>();
  const watchers = new Set<Subscriber<CircuitState>>();
  /** Notifications wait here, so that a change made by one watcher reaches the others in order. */
  const notices: (() => void)[] = [];
  let announced: CircuitState = 'closed';
  let isUpdating = false;
  let timer: Subscription | undefined;
  let timerDue = Infinity;

  const announce = (state = circuit.state()): void => {
    if (state === announced) return;
    announced = state;
    for (const watcher of watchers) notices.push(() => watcher.next(state));
  };

  const admitNext = (): boolean => {
    const waiter = waiters.head;
    const permit = waiter && circuit.acquire();
    if (permit) runDetached(() => waiter.admit(permit));
    return !!permit;
  };

  const update = (): void => {
    if (!watchers.size && !waiters.head) return; // The usual case. A new watcher or waiter brings it up to date.
    announce();
    if (isUpdating) return;
    isUpdating = true;
    do {
      while (notices.length) notices.splice(0).forEach(runDetached);
    } while (admitNext());
    isUpdating = false;
    setTimer();
  };

  const setTimer = (): void => {
    const due = waiters.head || (watchers.size && announced === 'open') ? circuit.nextVacancy() : Infinity;
    if (isUpdating || due === timerDue) return;
    timerDue = due;
    timer?.unsubscribe();
    timer = wait(scheduler, Math.max(0, due - now()), () => {
      timerDue = Infinity;
      now(due);
      update();
    });
  };

  return {
    circuit,
    update,
    setTimer,
    state$: new Observable((watcher) => {
      const state = circuit.state();
      announce(state);
      watchers.add(watcher);
      // Either way it comes before `subscribe` returns, and before any change that the watcher then makes.
      if (isUpdating) watcher.next(state);
      else notices.push(() => watcher.next(state));
      update();
      return () => {
        watchers.delete(watcher);
        setTimer();
      };
    }),
    acquire: (canWait) => {
      update();
      return waiters.head && (canWait || announced !== 'closed') ? undefined : circuit.acquire();
    },
    enqueue: (subscription, start) => {
      let isWaiting = true;
      const leave = (): void => {
        if (isWaiting) waiters.remove(waiter);
        isWaiting = false;
      };
      const waiter: Waiter = {
        previous: undefined,
        next: undefined,
        admit: (permit) => {
          leave();
          start(permit);
        },
      };
      waiters.push(waiter);
      subscription.add(() => {
        leave();
        setTimer();
      });
      update();
    },
    judge: (permit, error) => {
      if (!isFailure(error)) return;
      const openFor = openOnRetryAfter ? Math.min(retryAfterOf(error, scheduler.now()), LONGEST_RETRY_AFTER) : 0;
      // Said here, because a short open time can be over before `update` looks.
      if (circuit.fail(permit, error, openFor)) announce('open');
    },
  };
}
