export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | Uint8Array;
}

export function json(status: number, value: unknown, headers: Record<string, string> = {}): Reply {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

/** A message is always fixed text, and never repeats what the client sent. */
export function problem(status: number, message: string, headers?: Record<string, string>): Reply {
  return json(status, { message }, headers);
}
