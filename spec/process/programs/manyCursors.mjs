import { count, of } from 'rxjs';
import { fromPages } from 'rxjs-steady';

// Together the cursors take 160 MB.
const cursorOf = (page) => `${page} `.padEnd(8000, '.').toUpperCase();

fromPages((cursor = '0') => {
  const page = parseInt(cursor);
  return of({ items: [page], next: page < 19_999 ? cursorOf(page + 1) : null });
})
  .pipe(count())
  .subscribe(console.log);
