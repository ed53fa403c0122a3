import { attempt } from '../util/attempt';
import type { Clues, Reader, Thrown } from './Clues';
import { readAws } from './readers/aws';
import { readAxios } from './readers/axios';
import { readErrorBody } from './readers/errorBody';
import { readExchange } from './readers/exchange';
import { readFetch } from './readers/fetch';
import { readGrpc } from './readers/grpc';
import { readName } from './readers/name';
import { readOwn } from './readers/own';
import { readSocket } from './readers/socket';
import { readXhr } from './readers/xhr';

/** From the general to the particular, since a later reader overrules an earlier one. */
const READERS: readonly Reader[] = [
  readExchange,
  readName,
  readFetch,
  readSocket,
  readXhr,
  readAxios,
  readAws,
  readGrpc,
  readErrorBody,
  readOwn,
];

/** All that the readers find in one thrown value. It never throws. */
export function cluesOf(error: unknown): Clues {
  const thrown = Object(error) as Thrown;
  const clues: Clues = {};
  for (const read of READERS) attempt(() => Object.assign(clues, read(thrown, clues)));
  return clues;
}
