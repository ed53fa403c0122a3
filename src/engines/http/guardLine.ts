/** A line that some servers put first, so that another site cannot run their JSON as a script. */
const GUARD = /^\)\]\}',?\r?\n/;

export function guardLength(text: string): number {
  return GUARD.exec(text)?.[0].length ?? 0;
}

export function withoutGuard(text: string): string {
  return text.slice(guardLength(text));
}
