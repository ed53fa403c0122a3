import { TestScheduler, type RunHelpers } from 'rxjs/testing';

export interface Helpers extends RunHelpers {
  /** Does something at a frame. */
  at: (frame: number, work: () => void) => void;
  now: () => number;
}

/** Runs a marble test. One frame is one millisecond. */
export function run(test: (helpers: Helpers) => void) {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected));
  scheduler.run((helpers) =>
    test({
      ...helpers,
      at: (frame, work) => scheduler.schedule(work, frame - scheduler.now()),
      now: () => scheduler.now(),
    }),
  );
}
