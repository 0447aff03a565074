import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_CELLS, Tokenizer } from "./tokenizer.js";

function rowsOf(text: string, chunkSize: number) {
  const tokenizer = new Tokenizer(",");
  const rows = [];
  for (let at = 0; at < text.length; at += chunkSize) {
    tokenizer.add(Buffer.from(text.slice(at, at + chunkSize), "latin1"));
    rows.push(...tokenizer.take(Number.POSITIVE_INFINITY, false));
  }
  return [...rows, ...tokenizer.take(Number.POSITIVE_INFINITY, true)];
}

const text = fc.string({
  unit: fc.constantFrom("a", ",", '"', "\n", "\r\n", "\r", " ", "\xa0"),
  maxLength: 30,
});
const chunkSize = fc.integer({ min: 1, max: 9 });

test("valid CSV gives the cells that csv-parse gives", () => {
  const table = fc.array(fc.array(text, { minLength: 2, maxLength: 4 }), { maxLength: 5 });
  const written = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  fc.assert(
    fc.property(table, fc.constantFrom("\n", "\r\n", "\r"), chunkSize, (rows, end, size) => {
      const csv = rows.map((cells) => cells.map(written).join()).join(end);
      expect(rowsOf(csv, size).map(({ cells }) => cells)).toEqual(parse(csv, { relax_column_count: true }));
    }),
    { seed: 8, numRuns: 300 },
  );
});

test("any text gives the same rows however it is cut, and each line is in the row that says so", () => {
  const LINE_END = /\r\r?\n|\r|\n/;
  fc.assert(
    fc.property(text, chunkSize, (csv, size) => {
      const rows = rowsOf(csv, size);
      expect(rows).toEqual(rowsOf(csv, 1000));
      const lines = rows.flatMap((row) => row.text.split(LINE_END).map((line, at) => [row.line + at, line]));
      const wanted = csv.split(LINE_END).map((line, at) => [at + 1, line]);
      expect(lines).toEqual(wanted.at(-1)[1] === "" ? wanted.slice(0, -1) : wanted);
    }),
    { seed: 8, numRuns: 1000 },
  );
});

test.each([",", '"",'])("a row of endless %j is a fault, and the next is read", (cell) => {
  const rows = rowsOf(`${cell.repeat(MAX_CELLS * 2)}\na`, 1e6);
  expect(rows.map(({ fault, cells }) => fault ?? cells)).toEqual(["it has more than 65536 cells", ["a"]]);
});
