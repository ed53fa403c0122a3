/** Whether a method, in capitals, is one whose request `steady` does not repeat unless it is told that it may. */
export function isWrite(method: string | undefined): boolean {
  return method === 'POST' || method === 'PATCH';
}
