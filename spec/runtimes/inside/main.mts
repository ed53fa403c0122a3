import type { Report } from '../types.mts';
import { CASES } from './cases.mts';
import { STEADY_FETCH_CASES } from './steadyFetch.mts';
import { setting } from './support.mts';

async function runCases(): Promise<void> {
  const report: Report = [];
  for (const { name, expected, applies = true, run } of [...CASES, ...STEADY_FETCH_CASES]) {
    if (!applies) continue;
    const actual = await Promise.resolve()
      .then(run)
      .catch((error) => `It threw ${error}`);
    report.push({ name, expected, actual });
  }
  await fetch(`${setting.origin}/report`, { method: 'POST', body: JSON.stringify(report) });
}

// workerd allows requests only inside a handler.
export default setting.family === 'workerd' ? { test: runCases } : await runCases();
