import { uncaughtErrors } from 'rxjs-steady';

uncaughtErrors().subscribe(({ kind, error }) => console.log(kind, (error as Error).message));
setTimeout(() => {
  throw new Error('boom');
});
