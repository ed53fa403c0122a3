import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import type { OperatorName } from '../book/book';

export const FAULTS = ['none', 'slow', 'flaky', 'broken'] as const;
export type Fault = (typeof FAULTS)[number];
export const WEATHER_FAULTS = ['none', 'down', 'throttled'] as const;

interface Settings {
  operator: OperatorName;
  concurrency: number;
  /** By chapter number. */
  faults: Partial<Record<number, Fault>>;
  weatherFault: (typeof WEATHER_FAULTS)[number];
  isServerDown: boolean;
  isRateLimited: boolean;
}

/** What the reader has chosen. The first visit has one fault of each kind. */
export const SettingsStore = signalStore(
  { providedIn: 'root' },
  withState<Settings>({
    operator: 'settleEach',
    concurrency: 4,
    faults: { 2: 'slow', 4: 'flaky', 6: 'broken' },
    weatherFault: 'none',
    isServerDown: false,
    isRateLimited: false,
  }),
  withMethods((store) => ({
    change(changes: Partial<Settings>): void {
      patchState(store, changes);
    },
    setFault(number: number, fault: Fault): void {
      patchState(store, ({ faults }) => ({ faults: { ...faults, [number]: fault } }));
    },
  })),
);
