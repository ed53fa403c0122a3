import { History } from '../../src/engines/pacing/blame/History';
import { repeat, sendWith, trafficWith } from './fixtures';

/** A call that has failed once, at 1000. Before each further failure, another call may succeed. */
function setUp() {
  const traffic = trafficWith();
  const call = new History(traffic.send(990), 'error', 1000, traffic);
  /** @param otherSentAfter - The ms from this call's last failure to the sending of one that then succeeds. */
  function failAgain(otherSentAfter?: number) {
    const { failedAt } = call;
    if (otherSentAfter !== undefined) traffic.succeed(traffic.send(failedAt + otherSentAfter), failedAt);
    call.add(traffic.send(failedAt + 90), 'unavailable', failedAt + 100, traffic);
    return { isOutrun: call.isOutrun, isSuspect: call.isSuspect, isStubborn: call.isStubborn };
  }
  return { call, failAgain };
}

describe('History', () => {
  it('keeps the first attempt, and the last with its failure', () => {
    const { call, failAgain } = setUp();
    expect(call).toMatchObject({ first: { at: 990 }, last: { at: 990 }, kind: 'error', failedAt: 1000 });
    failAgain();
    expect(call).toMatchObject({ first: { at: 990 }, last: { at: 1090 }, kind: 'unavailable', failedAt: 1100 });
  });

  it('is in a batch if it was sent soon after the last of several successes', () => {
    const isInBatch = (successes: number, after: number) =>
      new History(sendWith({ at: 500 + after }), 'error', 9000, trafficWith({ successes, lastSuccessAt: 500 }))
        .isInBatch;
    const { lapse } = trafficWith();
    expect([isInBatch(3, lapse - 1), isInBatch(3, lapse), isInBatch(2, 0)]).toEqual([true, false, false]);
  });

  it('is outrun at first, and then if any call succeeded between its last two failures', () => {
    const { call, failAgain } = setUp();
    expect([call.isOutrun, failAgain().isOutrun, failAgain(-50).isOutrun]).toEqual([true, false, true]);
  });

  it('becomes a suspect, and then stubborn, as it fails on while others succeed', () => {
    const { failAgain } = setUp();
    expect(repeat(3, () => failAgain(0))).toMatchObject([
      { isSuspect: false, isStubborn: false },
      { isSuspect: true, isStubborn: false },
      { isSuspect: true, isStubborn: true },
    ]);
  });

  it('is not blamed for the successes of calls that were sent before it failed', () => {
    const { failAgain } = setUp();
    expect(repeat(9, () => failAgain(-1)).at(-1)).toMatchObject({ isSuspect: false, isStubborn: false });
  });
});
