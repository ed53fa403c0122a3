import type { RuntimeChecks } from '@ngrx/store';

/** NgRx runs these in development mode only: `ng build reader --optimization=false`. */
export const runtimeChecks: RuntimeChecks = {
  strictStateImmutability: true,
  strictActionImmutability: true,
  strictStateSerializability: true,
  strictActionSerializability: true,
  strictActionTypeUniqueness: true,
  // This one would refuse every action, since a zoneless app has no zone to be in.
  strictActionWithinNgZone: false,
};
