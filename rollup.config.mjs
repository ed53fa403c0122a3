import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

// The entry points share their classes: `testing` through a common chunk, the others by importing the package by name.
const input = {
  index: 'src/index.ts',
  testing: 'src/testing/index.ts',
  angular: 'src/angular/index.ts',
  redis: 'src/redis/index.ts',
};
const external = [/^rxjs($|\/)/, /^@angular\//, 'rxjs-steady'];
const tsconfig = 'src/angular/tsconfig.json';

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
    plugins: [clean, typescript({ tsconfig, noEmitOnError: true, outDir: resolve('dist'), rootDir: resolve('src') })],
  },
  { input, external, output: [output('es', 'd.mts'), output('es', 'd.cts')], plugins: [dts({ tsconfig })] },
];
