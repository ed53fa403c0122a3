import type { Observable } from 'rxjs';
import type { Script, Surroundings } from './Surroundings';

/** How to put one operator or source through the checks. An empty group says that a check does not apply to it. */
export interface Row {
  /** Each way in which values and errors get into it, as an observable that takes them that way. */
  inlets: Record<string, Inlet>;
  /** Each callback of a user's, as an observable that comes to call `callback`. */
  callbacks: Record<string, (around: Surroundings, callback: () => never) => Observable<unknown>>;
  /** Each way in which it can be left waiting, as an observable that gets there and stays. */
  waits: Record<string, (around: Surroundings) => Observable<unknown>>;
  /** An observable whose output would show any state that subscriptions shared, and that output. */
  repeatable: {
    make: (around: Surroundings) => Observable<unknown>;
    /** Makes it emit, if it does not by itself. */
    prompt?: (around: Surroundings) => void;
    gives: unknown[];
  };
}

export interface Inlet {
  make: (around: Surroundings, script: Script) => Observable<unknown>;
  /** It passes on values as they come (the default), only at the end, or it takes just one. */
  passes?: 'each' | 'last' | 'one';
}
