// A caller can abort with any reason, even a string, and it must reach the subscriber unchanged. So nothing about the
// reason can say that it is an abort. It is known as one while it travels downstream, which happens in one call.

let travelling: { readonly reason: unknown } | undefined;

export function deliverCallersAbort(reason: unknown, deliver: () => void): void {
  const outer = travelling;
  travelling = { reason };
  try {
    deliver();
  } finally {
    travelling = outer;
  }
}

export function isCallersAbort(error: unknown): boolean {
  return !!travelling && travelling.reason === error;
}
