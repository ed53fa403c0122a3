const MISSED = ['Survived', 'NoCoverage', 'RuntimeError'];

const inOneLine = (code) => code.replace(/\s+/g, ' ').replace(/^(.{70}).+/, '$1…');

function codeAt(source, { start, end }) {
  const lines = source.split('\n').slice(start.line - 1, end.line);
  lines.push(lines.pop().slice(0, end.column - 1));
  return lines.join('\n').slice(start.column - 1);
}

/** Prints one line for each mutant that no test caught, and then the score. */
export class SurvivorsReporter {
  #startedAt;

  onMutationTestingPlanReady() {
    this.#startedAt = Date.now();
  }

  onMutationTestReportReady({ files }, { systemUnderTestMetrics: { metrics } }) {
    for (const [file, { source, mutants }] of Object.entries(files)) {
      const missed = mutants.filter(({ status }) => MISSED.includes(status));
      missed.sort((a, b) => a.location.start.line - b.location.start.line);
      for (const { status, location, replacement } of missed) {
        const change = `${inOneLine(codeAt(source, location))}  →  ${inOneLine(replacement)}`;
        console.log(`${file}:${location.start.line}  ${status}  ${change}`);
      }
    }
    const { mutationScore, totalDetected, totalValid, timeout, totalMutants } = metrics;
    const seconds = (Date.now() - this.#startedAt) / 1000 / totalMutants;
    const caught = `${totalDetected} of ${totalValid} mutants caught, ${timeout} of them by a timeout`;
    console.log(`${mutationScore.toFixed(1)}%: ${caught}. ${seconds.toFixed(2)} s a mutant.`);
  }
}
