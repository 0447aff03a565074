// Shows that `weir validate` streams: a file ten times the size takes the same memory and ten times the time.
//
//   node bench/files.js [--megabytes 100] [--form clean|saved]
//
// Far below 100 MB the heap has not reached its working size, so the memory does still grow.

import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { demand, measure } from "./harness/measure.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MOST_MEGABYTES = 200;
/** The collector's timing moves the peak by a few percent. */
const MEMORY_TOLERANCE = 1.1;
const BLOCK_ROWS = 10_000;

const { values } = parseArgs({
  options: { megabytes: { type: "string", default: "100" }, form: { type: "string", default: "clean" } },
});

const CONTRACT = `name: sales
version: 1.0.0
fields: { id: integer, customer: string, zip: string, amount: number, paid: boolean, day: date, note: string? }
rules: [{ name: not_negative, sql: amount >= 0 }]
`;
const HEADER = ["id", "customer", "zip", "amount", "paid", "day", "note"];

/** One row in a thousand is invalid, and one in five has quotes. */
function cellsOf(n, { mark, date }) {
  const day = String((n % 28) + 1).padStart(2, "0");
  const amount = `${n % 1000 === 999 ? "-" : ""}${(n % 5000) + 1}${mark}${10 + (n % 90)}`;
  const note =
    n % 5 === 0
      ? '"rang twice; left at the ""back"" door, as agreed"'
      : "delivered to the front desk on time";
  const customer = `${n % 10 === 0 ? "Zoë Müller" : "Sam Porter"} ${n}`;
  return [n, customer, String(n).padStart(5, "0"), amount, n % 2 ? "TRUE" : "FALSE", date(day), note];
}

/** `saved` is what a German spreadsheet writes, which is read twice for its decimal mark and order of dates. */
const FORMS = {
  clean: { delimiter: ",", end: "\n", encoding: "utf8", mark: ".", date: (day) => `2026-03-${day}` },
  saved: { delimiter: ";", end: "\r\n", encoding: "latin1", mark: ",", date: (day) => `${day}.03.2026` },
};
const form = FORMS[values.form];
const megabytes = Number(values.megabytes);
if (!form || !(megabytes > 0)) throw new Error("usage: files.js [--megabytes 100] [--form clean|saved]");

const folder = mkdtempSync(join(tmpdir(), "weir-bench-"));
const [contract, data] = ["sales.yaml", "sales.csv"].map((name) => join(folder, name));
const lineOf = (cells) => cells.join(form.delimiter) + form.end;

/** Gives how many blocks it wrote. */
function write(start, block, size) {
  const file = openSync(data, "w");
  writeSync(file, start);
  const blocks = Math.ceil((size * 1e6) / block.length);
  for (let count = 0; count < blocks; count++) writeSync(file, block);
  closeSync(file);
  return blocks;
}

async function measured(args) {
  const run = await measure(args, { cwd: ROOT });
  return { ...run, said: run.stderr.trim().split("\n").at(-1).replace(`${folder}/`, "") };
}

function show(name, run) {
  const { wall, cpu, memory, said } = run;
  console.log(`| ${name} | ${cpu.toFixed(1)} s | ${wall.toFixed(1)} s | ${memory.toFixed(0)} MB | ${said} |`);
  return run;
}

const validate = () => measured(["dist/bin/weir.js", "validate", contract, data]);

const parseOnly = () =>
  measured([
    "--input-type=module",
    "--eval",
    `import { createReadStream } from "node:fs";
     import { parse } from "csv-parse";
     let rows = 0;
     createReadStream(${JSON.stringify(data)})
       .pipe(parse({ delimiter: ${JSON.stringify(form.delimiter)}, columns: true }))
       .on("data", () => rows++)
       .on("end", () => console.error(rows, "rows"));`,
  ]);

try {
  writeFileSync(contract, CONTRACT);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, form ${values.form}\n`);
  console.log("| file | CPU time | wall time | peak memory | last line |\n|---|---|---|---|---|");
  const rows = Array.from({ length: BLOCK_ROWS }, (_, n) => lineOf(cellsOf(n, form)));
  const block = Buffer.from(rows.join(""), form.encoding);

  let baseline;
  const runs = [];
  for (const size of [megabytes, megabytes * 10]) {
    const count = write(lineOf(HEADER), block, size) * BLOCK_ROWS;
    baseline ??= show(`${size} MB, csv-parse alone`, await parseOnly());
    const run = show(`${size} MB`, await validate());
    const [all, valid, invalid] = [count, count - count / 1000, count / 1000].map((n) =>
      n.toLocaleString("en-US"),
    );
    demand(run.said === `${all} records: ${valid} valid, ${invalid} invalid`, "every row gets its verdict");
    runs.push(run);
  }
  const [small, large] = runs;

  for (const [name, start, filling] of [
    ["an unclosed quote", '1,"open', "text\n"],
    ["an endless line", "1,", "text,"],
  ]) {
    write(
      lineOf(HEADER) + lineOf(cellsOf(1, form)) + start.replace(",", form.delimiter),
      filling.repeat(10_000),
      100,
    );
    const run = show(name, await validate());
    demand(run.status === 2 && run.said.startsWith("sales.csv:3 "), `${name} is refused with its line`);
    demand(run.memory < MOST_MEGABYTES, `${name} takes under ${MOST_MEGABYTES} MB`);
  }

  const times = (figure, of = small, run = large) => `${(run[figure] / of[figure]).toFixed(2)}×`;
  console.log(`\nTen times the file: ${times("cpu")} the CPU time, ${times("memory")} the memory.`);
  console.log(
    `Checking takes ${times("cpu", baseline, small)} the CPU time that csv-parse takes only to parse.`,
  );
  demand(large.memory < MOST_MEGABYTES, `memory stays under ${MOST_MEGABYTES} MB`);
  demand(large.memory < small.memory * MEMORY_TOLERANCE, "memory does not grow with the file");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
