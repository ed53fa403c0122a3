/** Prints the head of a Markdown table, and gives the function that prints a row. Columns line up in a terminal too. */
export function markdownTable(widths: Readonly<Record<string, number>>): (...cells: (string | number)[]) => void {
  const columns = Object.entries(widths).map(([title, width]) => Math.max(title.length, width));
  const printRow = (...cells: (string | number)[]): void =>
    console.log(`| ${cells.map((cell, index) => `${cell}`.padEnd(columns[index]!)).join(' | ')} |`);
  printRow(...Object.keys(widths));
  printRow(...columns.map((width) => '-'.repeat(width)));
  return printRow;
}
