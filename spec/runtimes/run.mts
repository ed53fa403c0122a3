// Runs the built package in other runtimes, browsers and compilers. All but the browsers come from npm.
import { runInstalled } from '../support/runInstalled.mts';

runInstalled(new URL('.', import.meta.url));
