// Schema resolution, as Avro's specification has it.

import {
  type AvroEnum,
  type AvroRecord,
  type AvroType,
  type Logical,
  shortName,
} from "../../../contract/dialects/avro/model.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import { quote } from "../../../value/text.js";
import { anyKeyPath, itemPath } from "../outline/edit.js";
import { Visits, type WireBreak } from "./wire-break.js";

const PROMOTIONS: Readonly<Partial<Record<AvroType["kind"], readonly string[]>>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

export const avroBreaks = (writer: AvroType, reader: AvroType): WireBreak[] =>
  resolve(writer, reader, ROOT_PATH, new Visits());

function resolve(writer: AvroType, given: AvroType, path: string, visits: Visits): WireBreak[] {
  if (writer.kind === "union")
    return writer.branches.flatMap((branch) => resolve(branch, given, path, visits));
  const options = (given.kind === "union" ? given.branches : [given]).filter((option) =>
    matches(writer, option),
  );
  const reader = options.find(({ kind }) => kind === writer.kind) ?? options[0];
  if (!reader || readsOtherwise(writer, reader)) {
    return [{ path, text: `Avro cannot read ${describe(writer)} as ${describe(reader ?? given)}` }];
  }
  if (writer.kind === "array" && reader.kind === "array")
    return resolve(writer.items, reader.items, itemPath(path), visits);
  if (writer.kind === "map" && reader.kind === "map")
    return resolve(writer.values, reader.values, anyKeyPath(path), visits);
  if (writer.kind === "enum" && reader.kind === "enum") return symbolBreaks(writer, reader, path);
  if (writer.kind !== "record" || reader.kind !== "record") return [];
  return visits.once(`${writer.name} ${reader.name}`, () => fieldBreaks(writer, reader, path, visits));
}

function matches(writer: AvroType, reader: AvroType): boolean {
  if (writer.kind !== reader.kind) return PROMOTIONS[writer.kind]?.includes(reader.kind) ?? false;
  if (writer.kind === "fixed" && reader.kind === "fixed" && writer.size !== reader.size) return false;
  if (!("name" in writer && "name" in reader)) return true;
  return shortName(writer.name) === shortName(reader.name) || reader.aliases.includes(writer.name);
}

const logicalOf = (type: AvroType): Logical | undefined => ("logical" in type ? type.logical : undefined);

/** The bytes resolve, but milliseconds would be taken for microseconds, or cents for whole units. */
function readsOtherwise(writer: AvroType, reader: AvroType): boolean {
  const [a, b] = [logicalOf(writer), logicalOf(reader)];
  return (
    a !== undefined &&
    b !== undefined &&
    (a.name !== b.name || a.scale !== b.scale || a.precision !== b.precision)
  );
}

function symbolBreaks(writer: AvroEnum, reader: AvroEnum, path: string): WireBreak[] {
  const unknown = writer.symbols.filter((symbol) => !reader.symbols.includes(symbol));
  if (unknown.length === 0 || reader.default !== undefined) return [];
  return [
    {
      path,
      text: `Avro cannot read ${unknown.map(quote).join(", ")} with an enum that lacks it and has no default`,
    },
  ];
}

function fieldBreaks(writer: AvroRecord, reader: AvroRecord, parent: string, visits: Visits): WireBreak[] {
  return reader.fields.flatMap((field) => {
    const path = childPath(parent, field.name);
    const written =
      writer.fields.find(({ name }) => name === field.name) ??
      writer.fields.find(({ name }) => field.aliases.includes(name));
    if (written) return resolve(written.type, field.type, path, visits);
    return field.default === undefined
      ? [{ path, text: "Avro needs a default for a field that the writer does not have" }]
      : [];
  });
}

function describe(type: AvroType): string {
  if (type.kind === "union") return type.branches.map(describe).join(" | ");
  const logical = logicalOf(type);
  if (logical)
    return logical.name === "decimal" ? `decimal(${logical.precision}, ${logical.scale})` : logical.name;
  if (type.kind === "fixed") return `fixed ${type.name} of ${type.size} bytes`;
  return "name" in type ? `${type.kind} ${type.name}` : type.kind;
}
