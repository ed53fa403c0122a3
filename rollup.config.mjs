import { rmSync } from 'node:fs';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

// One build for both entry points, so that they share their classes.
const input = { index: 'src/index.ts', testing: 'src/testing/index.ts' };
const external = [/^rxjs($|\/)/];

const output = (format, extension) => ({
  dir: 'dist',
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `shared.${extension}`,
  minifyInternalExports: false,
  generatedCode: 'es2015',
});

const clean = { name: 'clean', buildStart: () => rmSync('dist', { recursive: true, force: true }) };

export default [
  {
    input,
    external,
    output: [output('es', 'mjs'), output('cjs', 'cjs')],
    plugins: [clean, typescript({ noEmitOnError: true, outDir: 'dist', rootDir: 'src' })],
  },
  { input, external, output: [output('es', 'd.mts'), output('es', 'd.cts')], plugins: [dts()] },
];
