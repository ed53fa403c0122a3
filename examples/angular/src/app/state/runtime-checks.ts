import type { RuntimeChecks } from '@ngrx/store';

/** NgRx runs these in development mode only, which is why angular.json turns `optimization` off. */
export const runtimeChecks: RuntimeChecks = {
  strictStateImmutability: true,
  strictActionImmutability: true,
  strictStateSerializability: true,
  strictActionSerializability: true,
  strictActionTypeUniqueness: true,
  // This one would refuse every action, since a zoneless app has no zone to be in.
  strictActionWithinNgZone: false,
};
