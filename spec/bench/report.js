/** Noise only ever adds time, so the best process counts. `spread` is how far the median one lies from it. */
export function summarise(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return { best: sorted[0], spread: sorted[sorted.length >> 1] / sorted[0] - 1 };
}

export const figure = (number) => Number(number.toPrecision(3)).toLocaleString('en');
export const cell = (result) => (result ? `${figure(result.best)} +${Math.round(result.spread * 100)}%` : '');
export const ratio = (over, under) => (over && under ? (over.best / under.best).toFixed(2) : '');

/** Prints Markdown, without the columns that are empty. */
export function printTable(title, heads, rows) {
  const columns = [...heads.keys()].filter((column) => rows.some((row) => row[column]));
  const widths = heads.map((head, column) => Math.max(head.length, ...rows.map((row) => row[column].length)));
  const lines = [heads, widths.map((width) => '-'.repeat(width)), ...rows].map(
    (row) => `| ${columns.map((column) => row[column].padEnd(widths[column])).join(' | ')} |`,
  );
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}
