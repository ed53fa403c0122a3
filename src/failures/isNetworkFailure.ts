import { readFailure } from './readFailure';

export function isNetworkFailure(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'TypeError' && readFailure(error, 0).kind === 'network';
}
