import { cold, getTestScheduler } from 'jasmine-marbles';
import { retryBackoff } from 'rxjs-steady';
import { marbleBackend } from 'rxjs-steady/testing';

describe('with jasmine-marbles', () => {
  it('marbleBackend logs frames, of which a dash is 10', () => {
    const backend = marbleBackend({ cold }, { '/': ['-#', '--a|'] });
    const policy = retryBackoff({ initialInterval: 20, jitter: 'none', scheduler: getTestScheduler() });

    expect(backend.get('/').pipe(policy)).toBeObservable(cold('-----a|'));
    expect(backend.requests).toEqual([
      { url: '/', start: 0, end: 10, outcome: 'failed' },
      { url: '/', start: 30, end: 60, outcome: 'completed' },
    ]);
  });

  it('a retry past frame 750 comes only if maxFrames is raised', () => {
    const scheduler = getTestScheduler();
    const backend = marbleBackend({ cold }, { '/': ['#', '|'] });
    backend
      .get('/')
      .pipe(retryBackoff({ jitter: 'none', scheduler }))
      .subscribe();

    scheduler.flush();
    expect([scheduler.maxFrames, backend.requests.length]).toEqual([750, 1]);
    scheduler.maxFrames = Infinity;
    scheduler.flush();
    expect(backend.requests[1]).toMatchObject({ start: 1000 });
  });
});
