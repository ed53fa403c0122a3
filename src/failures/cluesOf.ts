import { attempt } from '../util/attempt';
import type { Found, Reader } from './Clues';
import { labelOf } from './labelOf';
import { readAws } from './readers/aws';
import { readAxios } from './readers/axios';
import { readErrorBody } from './readers/errorBody';
import { readExchange } from './readers/exchange';
import { readFetch } from './readers/fetch';
import { readGot } from './readers/got';
import { readGrpc } from './readers/grpc';
import { readName } from './readers/name';
import { readNodeFetch } from './readers/nodeFetch';
import { readOctokit } from './readers/octokit';
import { readOpenAi } from './readers/openAi';
import { readOwn } from './readers/own';
import { readSignal } from './readers/signal';
import { readSocket } from './readers/socket';
import { readStripe } from './readers/stripe';
import { readSuperagent } from './readers/superagent';
import { readUndici } from './readers/undici';
import { readXhr } from './readers/xhr';

/** A later reader overrules an earlier one. */
const READERS: readonly Reader[] = [
  // What many clients share
  readExchange,
  readName,
  readFetch,
  readSocket,
  // One family each
  readXhr,
  readAxios,
  readGot,
  readNodeFetch,
  readUndici,
  readSuperagent,
  readOctokit,
  readOpenAi,
  readStripe,
  readAws,
  readGrpc,
  // What needs the status that those have found
  readErrorBody,
  readSignal,
  readOwn,
];

/** All that the readers find in one thrown value. It never throws. */
export function cluesOf(error: unknown): Found {
  const shape = Object(error) as object;
  const found = labelOf(error);
  for (const read of READERS) attempt(() => Object.assign(found, read(found, shape)));
  return found;
}
