import { fromInputs, orderedMerge } from 'rxjs-steady';

function* inputs() {
  for (let id = 0; id < 1_000_000; id++) yield { id, padding: new Array(32).fill(id) };
}

let inOrder = 0;
fromInputs(inputs())
  .pipe(orderedMerge(async (input) => input, 16))
  .subscribe({ next: ({ id }) => id === inOrder && inOrder++, complete: () => console.log(inOrder) });
