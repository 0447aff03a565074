import { median } from "../harness/figures.js";

/** Three digits are more than any of these figures is good for. */
export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
export const fixed = (value, digits = 2) => value.toFixed(digits);

/** The median, and half the range as a share of it. */
export function withSpread(values) {
  const middle = median(values);
  if (values.length === 1 || middle === 0) return figure(middle);
  const spread = (Math.max(...values) - Math.min(...values)) / 2 / middle;
  return `${figure(middle)} ±${Math.round(100 * spread)}%`;
}

/** The first `textColumns` are set left, and the others right. Nothing, if there are no rows. */
export function table(heads, rows, textColumns = 1) {
  if (rows.length === 0) return undefined;
  const rule = heads.map((_, column) => (column < textColumns ? "---" : "--:"));
  return [heads, rule, ...rows]
    .map((cells) => `| ${heads.map((_, at) => cells[at] ?? "").join(" | ")} |`)
    .join("\n");
}
