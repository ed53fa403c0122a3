// Compares the built types with the reports in api/. With --update, it writes the reports instead.
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

for (const entry of ['index', 'testing', 'angular', 'redis']) {
  const file = `dist/${entry}.d.mts`;
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(file),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: { files: [file], compilerOptions: { target: 'ES2022', module: 'preserve', types: [] } },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: resolve('api'),
        reportTempFolder: resolve('.tmp/api'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } } },
    },
  });
  if (!Extractor.invoke(config, { localBuild: process.argv.includes('--update') }).succeeded) {
    console.error('The public API has changed. If that is meant, run `npm run check:api -- --update`.');
    process.exitCode = 1;
  }
}
