import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const { ANGULAR } = process.env;

/** Where the packages are installed: in the example app, unless `npm run test:angular` has chosen another Angular. */
export const APP = fileURLToPath(
  new URL(ANGULAR ? `../versions/${ANGULAR}` : '../../../examples/angular', import.meta.url),
);

/** Takes every package from the app: its Angular, its one copy of rxjs, and the packed rxjs-steady. */
const packagesOfApp: Plugin = {
  name: 'packages-of-app',
  setup({ onResolve, resolve }) {
    onResolve({ filter: /^[@a-z]/ }, ({ path, kind, resolveDir }) =>
      resolveDir.startsWith(APP) || kind === 'entry-point' ? undefined : resolve(path, { kind, resolveDir: APP }),
    );
  },
};

/** Bundles a file of ../harness as a script whose exports are the global `scenarios`. */
export async function bundle(name: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../harness/${name}.ts`, import.meta.url))],
    bundle: true,
    globalName: 'scenarios',
    target: 'es2022',
    // zone.js cannot follow a native `await`.
    supported: { 'async-await': false },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    plugins: [packagesOfApp],
    ...options,
    write: false,
  });
  return outputFiles[0]!.text;
}
