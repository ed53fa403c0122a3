export { attempts } from './attempts';
export { httpError, type HttpErrorOptions } from './httpError';
export { marbleBackend, type Marble, type MarbleBackend, type MarbleRequest } from './marbleBackend';
export { seededRandom } from './seededRandom';
