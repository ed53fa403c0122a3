import { uncaughtErrors } from 'rxjs-steady';

uncaughtErrors().subscribe(({ kind, error }) => console.log(kind, error.message));
setTimeout(() => {
  if (process.argv[2] === 'error') throw new Error('boom');
  Promise.reject(new Error('boom'));
});
