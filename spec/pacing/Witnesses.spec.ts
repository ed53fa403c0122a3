import { History } from '../../src/engines/pacing/blame/History';
import { Witnesses } from '../../src/engines/pacing/blame/Witnesses';
import { repeat, sendWith, trafficWith } from './fixtures';

const LAST_SUCCESS = 1000;
const traffic = trafficWith({ lastSuccessAt: LAST_SUCCESS });

function failure({
  serial = 0,
  at = LAST_SUCCESS,
  ...fields
}: Partial<History> & { serial?: number; at?: number } = {}) {
  return Object.assign(new History(sendWith({ serial, at }), 'error', at + 10, traffic), fields);
}

function witnessesOf(...calls: History[]) {
  const witnesses = new Witnesses(traffic);
  for (const call of calls) witnesses.add(call);
  return witnesses;
}

const early = (kind: History['kind'] = 'error') => failure({ kind, at: LAST_SUCCESS - 1 });

describe('Witnesses', () => {
  it('counts a call once, and a suspect not at all', () => {
    const call = failure();
    expect(witnessesOf(call, call, failure({ isSuspect: true })).count).toBe(1);
  });

  it('keeps only the newest of very many', () => {
    const witnesses = witnessesOf(...repeat(1000, (serial) => failure({ serial, at: serial })));
    expect(witnesses.count).toBe(64);
    witnesses.onSuccess(sendWith({ at: 998 }));
    expect(witnesses.count).toBe(1);
  });

  it('lets a success answer for the calls that were sent no later', () => {
    const witnesses = witnessesOf(...[10, 20, 30].map((at) => failure({ at })));
    witnesses.onSuccess(sendWith({ at: 20 }));
    expect(witnesses.count).toBe(1);
  });

  it('shows nothing with no calls', () => {
    const witnesses = witnessesOf(failure({ kind: 'unreachable' }));
    witnesses.clear();
    expect([witnesses.count, witnesses.isCrowd, witnesses.areEnough]).toEqual([0, false, false]);
  });

  describe('are a crowd', () => {
    function isCrowd(failures: number, among: number) {
      const serials = [500 + among - 1, ...repeat(failures - 1, (index) => 500 + index)];
      return witnessesOf(...serials.map((serial) => failure({ serial }))).isCrowd;
    }

    it('never when they are few, even in a row', () => {
      expect([isCrowd(7, 7), isCrowd(8, 8)]).toEqual([false, true]);
    });

    it('when they are too dense for noise, which takes a smaller share of more calls', () => {
      expect([isCrowd(8, 10), isCrowd(8, 11)]).toEqual([true, false]);
      expect([isCrowd(32, 70), isCrowd(32, 71)]).toEqual([true, false]);
    });
  });

  describe('are enough', () => {
    it('as soon as the newest failure blames the server', () => {
      expect(witnessesOf(early('unreachable')).areEnough).toBe(true);
      expect(witnessesOf(early('unreachable'), early(), early()).areEnough).toBe(false);
    });

    it('with two errors that blame nobody, if either call began after the last success', () => {
      expect(witnessesOf(failure()).areEnough).toBe(false);
      expect(witnessesOf(early(), early()).areEnough).toBe(false);
      expect(witnessesOf(early(), failure()).areEnough).toBe(true);
    });

    it('only with three, if they fail as doomed inputs do', () => {
      const kind = 'unavailable';
      const areEnough = (...calls: History[]) => Object.assign(witnessesOf(...calls), { doomedKind: kind }).areEnough;
      expect(areEnough(early(), failure({ kind }))).toBe(false);
      expect(areEnough(early(), early(), early(kind))).toBe(false);
      expect(areEnough(early(), early(), failure({ kind }))).toBe(true);
    });
  });

  describe('learn how doomed inputs fail', () => {
    it('from a call that has often failed while others succeeded', () => {
      const kindAfter = (ownFailures: number) => witnessesOf(failure({ ownFailures, isSuspect: true })).doomedKind;
      expect([3, 4].map(kindAfter)).toEqual([undefined, 'error']);
    });

    it('from one that used up its retries alone, once the next call succeeds', () => {
      const kindAfter = (ownFailures: number) => {
        const witnesses = witnessesOf(failure({ ownFailures }));
        expect(witnesses.doomedKind).toBeUndefined();
        witnesses.onSuccess(sendWith({ at: 9000 }));
        return witnesses.doomedKind;
      };
      expect([7, 8].map(kindAfter)).toEqual([undefined, 'error']);
    });
  });
});
