import { keepsOrder } from "./promises.js";

const count = (number) => number?.toLocaleString("en-US") ?? "-";

/** Each is a heading, a width (negative for text), and a cell. */
const COLUMNS = [
  ["fault", -20, ({ fault }) => fault.name],
  ["route", -14, ({ route }) => route.name],
  ["sent", 9, ({ outcome }) => count(outcome?.sent)],
  ["lost", 6, ({ outcome }) => count(outcome?.lost)],
  ["duplicated", 10, ({ outcome }) => count(outcome?.duplicated)],
  ["out of order", 12, disorderOf],
  ["seconds to recover", 18, ({ outcome }) => outcome?.recovery?.toFixed(1) ?? "-"],
  ["notes", -5, notesOf],
];

const line = (cells) =>
  `| ${cells.map((cell, at) => (COLUMNS[at][1] < 0 ? cell.padEnd(-COLUMNS[at][1]) : cell.padStart(COLUMNS[at][1]))).join(" | ")} |`;

/** The table is Markdown, and is printed a row at a time. */
export const HEADING = [
  line(COLUMNS.map(([heading]) => heading)),
  line(COLUMNS.map(([, width]) => (width < 0 ? "-".repeat(-width) : `${"-".repeat(width - 1)}:`))),
].join("\n");

/** A result is `{ fault, route, outcome, broken, missed }`, without an outcome if the trial could not finish. */
export const rowOf = (result) => line(COLUMNS.map(([, , cell]) => cell(result)));

export function summaryOf(results) {
  const real = results.filter(({ fault, outcome }) => outcome && !fault.mustLose);
  const total = (name) => count(real.reduce((sum, { outcome }) => sum + outcome[name], 0));
  const failed = results.filter(({ broken }) => broken.length > 0).length;
  const verdict = failed === 0 ? "Every promise was kept." : `${failed} of ${results.length} trials FAILED.`;
  return `Planted losses aside, ${total("sent")} messages were sent and ${total("lost")} lost. ${verdict}`;
}

/** In brackets where order is not promised. */
function disorderOf({ fault, route, outcome }) {
  return !outcome || keepsOrder(fault, route) ? count(outcome?.outOfOrder) : `(${count(outcome.outOfOrder)})`;
}

function notesOf({ outcome: { did, aborted, memory } = {}, broken, missed }) {
  return [
    did,
    aborted !== undefined && `${count(aborted)} aborted`,
    memory && `${memory.stalled} MB stalled, growth ${memory.growth} MB, peak ${memory.peak} MB`,
    missed && "met no work in flight, so it is run again",
    ...broken.map((promise) => `FAILED: ${promise}`),
  ]
    .filter(Boolean)
    .join("; ");
}
