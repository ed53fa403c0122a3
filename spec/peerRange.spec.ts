import { version } from 'rxjs/package.json';
import { peerDependencies } from '../package.json';

it('runs on the oldest rxjs of the peer range under `npm run test:oldest`, and on a newer one otherwise', () => {
  expect(`^${version}` === peerDependencies.rxjs).toBe(process.env.RXJS === 'oldest');
});
