import { expectTypeOf } from 'expect-type';
import { Pacer, steadyFetch, type SteadyFetchOptions } from 'rxjs-steady';

expectTypeOf(steadyFetch()).toExtend<typeof fetch>();

export const options: SteadyFetchOptions = { pacer: new Pacer(), fetch, timeout: undefined, maxRetries: 1 };

steadyFetch(({ url, method, headers }) => {
  expectTypeOf([url, method]).toEqualTypeOf<string[]>();
  return headers.has('x') ? options : undefined;
});

// @ts-expect-error A response is the only value.
steadyFetch({ isSuccess: () => true });
