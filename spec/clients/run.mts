// Runs the real errors of HTTP clients and API SDKs past the built package.
import { devNull } from 'node:os';
import { runInstalled } from '../support/runInstalled.mts';

/** The SDKs are kept from the user's own settings, and from any proxy. */
const env = { AWS_CONFIG_FILE: devNull, AWS_SHARED_CREDENTIALS_FILE: devNull, NO_PROXY: '*', no_proxy: '*' };

runInstalled(new URL('.', import.meta.url), { installFlags: ['--ignore-scripts'], env });
