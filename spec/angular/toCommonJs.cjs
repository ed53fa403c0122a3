// Angular ships only .mjs files, which jest cannot require and ts-jest will not turn into CommonJS.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { transformSync } = require('esbuild');

exports.process = (source) => ({ code: transformSync(source, { format: 'cjs', target: 'es2022' }).code });
