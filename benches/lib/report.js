// Markdown tables, as docs/performance.md shows them.

export const ROUNDS = Number(process.env.ROUNDS ?? 7);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** The median and range of the ratios of two series, taken round by round. */
export function ratio(above, below) {
  const ratios = above.map((value, round) => value / below[round]);
  return `${figure(median(ratios))}× (${figure(Math.min(...ratios))}–${figure(Math.max(...ratios))})`;
}

/** Measures each contestant in every round, a different one first each time. */
export async function alternate(contestants, measure, rounds = ROUNDS) {
  const results = contestants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contestants.length; turn++) {
      const index = (round + turn) % contestants.length;
      results[index].push(await measure(contestants[index]));
    }
  }
  return results;
}

export function table(title, ...columns) {
  const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n## ${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
  return row;
}
