import type { Clues, Found, HeaderBag } from '../Clues';

const CANCELLED = 1;
const UNKNOWN = 2;
const DEADLINE_EXCEEDED = 4;
const RESOURCE_EXHAUSTED = 8;
const ABORTED = 10;
const INTERNAL = 13;
const UNAVAILABLE = 14;

interface GrpcError {
  metadata?: HeaderBag;
}

/** Reads gRPC, whose errors have a numbered code and metadata in place of a status and headers. */
export function readGrpc({ code, message }: Found, { metadata }: GrpcError): Clues | undefined {
  return typeof code === 'number' && metadata ? { headers: metadata, ...readCode(code, message) } : undefined;
}

function readCode(code: number, message: string): Clues {
  switch (code) {
    case CANCELLED:
      // grpc-js has these words for a stream that the server reset, as it does when it stops.
      return { kind: message.endsWith('Call cancelled') ? 'network' : 'cancel' };
    case DEADLINE_EXCEEDED:
      return { kind: 'timeout' };
    case UNAVAILABLE:
      return { kind: 'network', isUnsent: message.includes('No connection established') };
    case RESOURCE_EXHAUSTED:
      // It is also the code for a message that is over the size limit.
      return message.includes('larger than') ? { kind: 'lasting' } : { isRefusal: true };
    case UNKNOWN:
    case ABORTED:
    case INTERNAL:
      return {};
    default:
      return { kind: 'lasting' };
  }
}
