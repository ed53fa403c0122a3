// Builds examples/angular against the package as `npm pack` makes it now.
import { join } from 'node:path';
import { installPacked, npm, ROOT } from './installPacked.mts';

installPacked('examples/angular');
npm(join(ROOT, 'examples/angular'), 'run', 'build');
