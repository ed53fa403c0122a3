// Stryker's jest runner starts jest anew for each mutant, which takes far longer than the tests do. This one keeps
// jest's engine and the installed packages loaded, and evaluates only our own code anew.
import { declareClassPlugin, declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { Runner } from './Runner.mjs';
import { SurvivorsReporter } from './SurvivorsReporter.mjs';
import { tuningConstants } from './tuningConstants.mjs';

export const strykerPlugins = [
  declareClassPlugin(PluginKind.TestRunner, 'resident-jest', Runner),
  declareClassPlugin(PluginKind.Reporter, 'survivors', SurvivorsReporter),
  declareValuePlugin(PluginKind.Ignore, 'tuning-constants', tuningConstants),
];
