import { attempt } from '../util/attempt';
import type { Found, Reader } from './Clues';
import { labelOf } from './labelOf';
import { readAws } from './readers/aws';
import { readErrorBody } from './readers/errorBody';
import { readExchange } from './readers/exchange';
import { readFetch } from './readers/fetch';
import { readGrpc } from './readers/grpc';
import { readName } from './readers/name';
import { readOwn } from './readers/own';
import { readSignal } from './readers/signal';
import { readSocket } from './readers/socket';
import { readWordings } from './readers/wordings';
import { readXhr } from './readers/xhr';

/** A later reader overrules an earlier one. */
const READERS: readonly Reader[] = [
  // What many clients share
  readExchange,
  readName,
  readFetch,
  readSocket,
  // What only some clients have
  readXhr,
  readWordings,
  readAws,
  readGrpc,
  // What needs the status that those have found
  readSignal,
  readOwn,
  readErrorBody,
];

/** All that the readers find in one thrown value. It never throws. */
export function cluesOf(error: unknown): Found {
  const shape = Object(error) as object;
  const found = labelOf(error);
  for (const read of READERS) attempt(() => Object.assign(found, read(found, shape)));
  return found;
}
