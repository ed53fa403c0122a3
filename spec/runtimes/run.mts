// Runs the built package in other runtimes, browsers and compilers. Its package.json holds all but Node and the browsers.
import { runInstalled } from '../support/runInstalled.mts';

runInstalled(new URL('.', import.meta.url));
