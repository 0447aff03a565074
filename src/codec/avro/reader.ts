import {
  type AvroEnum,
  type AvroRecord,
  type AvroType,
  shortName,
} from "../../contract/dialects/avro/model.js";
import { defaultValue } from "../../contract/dialects/avro/values.js";
import { setOwn } from "../../value/json-object.js";
import type { Cursor, ReadValue } from "../binary-cursor.js";
import { readString, scalarReader } from "./scalars.js";

/**
 * Reads what was written with `writer`. Given the contract's type, the value is the one that a consumer
 * with that type would see: its names for aliased fields, its defaults for missing ones. Fields that only
 * the writer has stay, for `strict` to find, and a type that does not fit is left to the contract to report.
 */
export function avroReader(writer: AvroType, contract?: AvroType): ReadValue {
  const records = new Map<AvroRecord, Map<AvroRecord | undefined, ReadValue>>();
  const unfinished: (() => void)[] = [];

  function readerOf(written: AvroType, wanted: AvroType | undefined): ReadValue {
    if (written.kind === "union")
      return unionReader(written.branches.map((branch) => readerOf(branch, wanted)));
    const expected = wanted?.kind === "union" ? branchFor(written, wanted.branches) : wanted;
    switch (written.kind) {
      case "record":
        return recordReader(written, expected?.kind === "record" ? expected : undefined);
      case "enum":
        return enumReader(written, expected?.kind === "enum" ? expected : undefined);
      case "array":
        return arrayReader(readerOf(written.items, expected?.kind === "array" ? expected.items : undefined));
      case "map":
        return mapReader(readerOf(written.values, expected?.kind === "map" ? expected.values : undefined));
      default:
        return scalarReader(written, expected);
    }
  }

  function recordReader(written: AvroRecord, expected: AvroRecord | undefined): ReadValue {
    const byExpected = records.get(written) ?? new Map<AvroRecord | undefined, ReadValue>();
    const known = byExpected.get(expected);
    if (known) return known;
    const fields: { readonly name: string; readonly read: ReadValue }[] = [];
    const read: ReadValue = (cursor) => {
      cursor.enter(fields.length);
      const record = {};
      for (const field of fields) setOwn(record, field.name, field.read(cursor));
      cursor.leave();
      return record;
    };
    records.set(written, byExpected.set(expected, read));

    unfinished.push(() => {
      const lacking = new Map(expected?.fields.map((field) => [field.name, field]));
      const byName = written.fields.map(({ name }) => lacking.get(name));
      for (const { name } of written.fields) lacking.delete(name);
      for (const [index, { name, type }] of written.fields.entries()) {
        const match = byName[index] ?? [...lacking.values()].find(({ aliases }) => aliases.includes(name));
        if (match) lacking.delete(match.name);
        fields.push({ name: match?.name ?? name, read: readerOf(type, match?.type) });
      }
      for (const field of lacking.values()) {
        const value = defaultValue(field.type, field.default);
        if (value !== undefined) fields.push({ name: field.name, read: () => value });
      }
    });
    return read;
  }

  const read = readerOf(writer, contract);
  for (const finish of unfinished) finish();
  return read;
}

function branchFor(written: AvroType, branches: readonly AvroType[]): AvroType | undefined {
  const alike = branches.filter(({ kind }) => kind === written.kind);
  if (alike.length < 2 || !("name" in written)) return alike[0];
  const named = alike.filter((branch) => "name" in branch);
  return (
    named.find(({ name, aliases }) => name === written.name || aliases.includes(written.name)) ??
    named.find(({ name }) => shortName(name) === shortName(written.name))
  );
}

function pick<T>(cursor: Cursor, choices: readonly T[], what: string): T {
  const { at } = cursor;
  return choices[cursor.zigzag() as number] ?? cursor.fail(`${what} is not one of its ${choices.length}`, at);
}

function unionReader(branches: readonly ReadValue[]): ReadValue {
  return (cursor) => pick(cursor, branches, "a union's branch")(cursor);
}

function enumReader(written: AvroEnum, expected: AvroEnum | undefined): ReadValue {
  const known = new Set(expected?.symbols);
  const symbols = written.symbols.map((symbol) =>
    known.has(symbol) ? symbol : (expected?.default ?? symbol),
  );
  return (cursor) => pick(cursor, symbols, "an enum's symbol");
}

/** The number of items in the next block of a list or a map. The last block has none. */
function nextBlock(cursor: Cursor): number {
  const count = cursor.zigzag();
  if (count >= 0) return cursor.expect(count);
  // The block's size comes next, for readers that skip it.
  const size = cursor.zigzag();
  cursor.at = cursor.skip(size);
  return cursor.expect(-count);
}

function arrayReader(readItem: ReadValue): ReadValue {
  return (cursor) => {
    cursor.enter(0);
    const items: unknown[] = [];
    for (let left = nextBlock(cursor); left > 0; left = left - 1 || nextBlock(cursor))
      items.push(readItem(cursor));
    cursor.leave();
    return items;
  };
}

function mapReader(readValue: ReadValue): ReadValue {
  return (cursor) => {
    cursor.enter(0);
    const entries = {};
    for (let left = nextBlock(cursor); left > 0; left = left - 1 || nextBlock(cursor)) {
      setOwn(entries, readString(cursor), readValue(cursor));
    }
    cursor.leave();
    return entries;
  };
}
