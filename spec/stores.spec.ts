import { applyMiddleware, createStore } from 'redux';
import { createEpicMiddleware } from 'redux-observable';
import { filter, lastValueFrom, map, switchMap, tap, toArray } from 'rxjs';
import { collectSettled, fetchJson, fromInputs, serializeError, settleEach, trackProgress } from 'rxjs-steady';
import { loadExample } from './support/loadExample';
import { failureOf, until } from './support/observe';
import { answer, serve, stall } from './support/server';

// These two stores are the ones in the manual.
const { galleryEpic, ChapterStore } = loadExample('stores');

/** Dispatches an action for each result. */
const loadEpic = (action$) =>
  action$.pipe(
    filter(({ type }) => type === 'load'),
    switchMap(({ urls }) => fromInputs(urls).pipe(settleEach((url) => fetchJson(url), 6))),
    map((record) =>
      record.status === 'fulfilled'
        ? { type: 'loaded', url: record.input, chapter: record.value }
        : { type: 'failed', url: record.input, error: serializeError(record.reason) },
    ),
  );

const routes = { '/good': answer(200, '"good"'), '/bad': answer(500), '/slow': stall() };
const serveRoutes = () => serve((request, response) => routes[request.url](request, response));

describe('a redux-observable epic', () => {
  function startStore(epic = loadEpic) {
    const epics = createEpicMiddleware();
    const log = (state = [], action) =>
      ['loaded', 'failed', 'changed'].includes(action.type) ? [...state, action] : state;
    const store = createStore(log, applyMiddleware(epics));
    epics.run(epic);
    return store;
  }

  it('lives through 15 failing actions, and dispatches plain data', async () => {
    const [{ url }, store] = [await serveRoutes(), startStore()];
    for (const [index, path] of [...Array(15).fill('bad'), 'good'].entries()) {
      store.dispatch({ type: 'load', urls: [url + path] });
      await until(() => store.getState().length > index);
    }
    expect(store.getState().map(({ type }) => type)).toEqual([...Array(15).fill('failed'), 'loaded']);
    expect(store.getState()[0].error).toStrictEqual({ ...JSON.parse(JSON.stringify(store.getState()[0].error)) });
  });

  it('keeps a batch as plain data, and retries what failed', async () => {
    const statuses = { '/a': [429, 200], '/b': [404, 200] };
    const server = await serve((request, response) =>
      answer(statuses[request.url].shift(), '"photo"')(request, response),
    );
    const store = startStore(galleryEpic);
    const latest = () => store.getState().at(-1);
    store.dispatch({ type: 'open', urls: [`${server.url}a`, `${server.url}b`] });
    await until(() => latest().isDone);
    expect(latest()).toMatchObject({ fulfilled: 1, items: [{ value: 'photo' }, { reason: { status: 404 } }] });
    expect(latest()).toStrictEqual(JSON.parse(JSON.stringify(latest())));

    store.dispatch({ type: 'retry' });
    await until(() => latest().fulfilled === 2);
    expect(server.requests).toHaveLength(4);
  });

  it('aborts the requests of an earlier action at the server', async () => {
    const [server, store] = [await serveRoutes(), startStore()];
    store.dispatch({ type: 'load', urls: Array(3).fill(`${server.url}slow`) });
    await until(() => server.requests.length === 3);
    store.dispatch({ type: 'load', urls: [`${server.url}good`] });
    await until(() => server.abandoned === 3 && store.getState().length);
    expect(store.getState()).toMatchObject([{ chapter: 'good' }]);
  });
});

describe('a BehaviorSubject store', () => {
  it('gets 16 records from 15 failing actions and a good one, and is still subscribed', async () => {
    const [server, store] = [await serveRoutes(), new ChapterStore()];
    for (const path of [...Array(15).fill('bad'), 'good']) store.load(server.url + path);
    await until(() => store.state$.value.chapters.length);
    expect(store.state$.value).toMatchObject({ chapters: ['good'], errors: Array(15).fill({ status: 500 }) });

    store.load(`${server.url}slow`);
    await until(() => server.requests.length === 17);
    store.destroy();
    await until(() => server.abandoned === 1);
  });
});

it('deep-freezing records and progress breaks nothing', async () => {
  const freeze = (value) => {
    if (Object(value) !== value || Object.isFrozen(value)) return;
    for (const key of Object.getOwnPropertyNames(Object.freeze(value))) freeze(value[key]);
  };
  const { url } = await serveRoutes();
  const records = fromInputs(['bad', 'good', 'bad']).pipe(
    settleEach((path) => fetchJson(url + path)),
    tap(freeze),
  );

  const progress = await lastValueFrom(records.pipe(trackProgress(), tap(freeze), toArray()));
  expect(progress.at(-1)).toMatchObject({ fulfilled: 1, rejected: 2 });
  const { errors } = await failureOf(records.pipe(collectSettled()));
  expect(errors.map((error) => error.toJSON().status)).toEqual([500, 500]);
});
