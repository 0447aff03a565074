// On the wire a field is its number. Of the changes that still parse, those that can lose data count as breaks.

import type {
  ProtoEnum,
  ProtoField,
  ProtoMessage,
  ProtoType,
} from "../../../contract/dialects/protobuf/model.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import { anyKeyPath, itemPath } from "../outline/edit.js";
import { Visits, type WireBreak } from "./wire-break.js";

const WIDER: Readonly<Partial<Record<ProtoType["kind"], readonly string[]>>> = {
  bool: ["int32", "int64", "uint32", "uint64"],
  int32: ["int64"],
  uint32: ["int64", "uint64"],
  sint32: ["sint64"],
  enum: ["int32", "int64"],
  string: ["bytes"],
  message: ["bytes"],
};

export const protobufBreaks = (writer: ProtoMessage, reader: ProtoMessage): WireBreak[] =>
  typeBreaks(writer, reader, ROOT_PATH, new Visits());

function typeBreaks(writer: ProtoType, reader: ProtoType, path: string, visits: Visits): WireBreak[] {
  if (writer.kind === "enum" && reader.kind === "enum") return valueBreaks(writer, reader, path);
  if (writer.kind === "message" && reader.kind === "message") {
    // A Timestamp and a Duration have the same fields.
    const isOtherMeaning =
      writer.name !== reader.name &&
      [writer, reader].every(({ name }) => name.startsWith("google.protobuf."));
    if (!isOtherMeaning)
      return visits.once(`${writer.name} ${reader.name}`, () => messageBreaks(writer, reader, path, visits));
  } else if (writer.kind === reader.kind || WIDER[writer.kind]?.includes(reader.kind)) return [];
  return [{ path, text: `Protobuf cannot read every ${nameOf(writer)} as ${nameOf(reader)}` }];
}

const nameOf = (type: ProtoType): string => ("name" in type ? type.name : type.kind);

function valueBreaks(writer: ProtoEnum, reader: ProtoEnum, path: string): WireBreak[] {
  return writer.values.flatMap(([name, number]) => {
    const [, other = number] = reader.values.find(([each]) => each === name) ?? [];
    return other === number ? [] : [{ path, text: `${name} is written as ${number} and read as ${other}` }];
  });
}

function messageBreaks(
  writer: ProtoMessage,
  reader: ProtoMessage,
  parent: string,
  visits: Visits,
): WireBreak[] {
  const writtenAs = ({ number }: ProtoField) => writer.fields.find((field) => field.number === number);
  return reader.fields.flatMap((field) => {
    const path = childPath(parent, field.name);
    const written = writtenAs(field);
    const namesake = writer.fields.find(({ name }) => name === field.name);
    const rival = reader.fields.find((other) => {
      const too =
        other.number < field.number &&
        field.oneof !== undefined &&
        other.oneof === field.oneof &&
        writtenAs(other);
      return too && written && (too.oneof === undefined || too.oneof !== written.oneof);
    });
    const texts = [
      namesake &&
        namesake !== written &&
        `it is written as number ${namesake.number} and read as number ${field.number}`,
      field.label === "required" &&
        written?.label !== "required" &&
        "it is required, and the writer may leave it out",
      rival && `it shares a oneof with ${rival.name}, and the writer may set both`,
      written && isOtherForm(written, field) && `Protobuf cannot read ${formOf(written)} as ${formOf(field)}`,
    ].filter((text) => typeof text === "string");
    if (texts.length > 0 || !written) return texts.map((text) => ({ path, text }));
    const inner =
      field.label === "map" ? anyKeyPath(path) : field.label === "repeated" ? itemPath(path) : path;
    const keys =
      written.key && field.key ? typeBreaks({ kind: written.key }, { kind: field.key }, path, visits) : [];
    return [...keys, ...typeBreaks(written.type, field.type, inner, visits)];
  });
}

function formOf({ label, group }: ProtoField): string {
  if (label === "map") return "a map";
  return `${label === "repeated" ? "a repeated" : "a single"} ${group ? "group" : "field"}`;
}

/** One value reads as a list of one, but of a list only the last would be kept. */
function isOtherForm(writer: ProtoField, reader: ProtoField): boolean {
  if (writer.group !== reader.group || (writer.label === "map") !== (reader.label === "map")) return true;
  return writer.label === "repeated" && reader.label !== "repeated";
}

/** A reserved number once meant something else, and messages that use it may still be stored. */
export function reusedNumbers(
  older: ProtoMessage,
  newer: ProtoMessage,
  parent = ROOT_PATH,
  visits = new Visits(),
): WireBreak[] {
  return visits.once(`${older.name} ${newer.name}`, () =>
    newer.fields.flatMap(({ name, number, type }) => {
      const path = childPath(parent, name);
      if (older.reserved.numbers.some(([first, last]) => first <= number && number <= last)) {
        return [{ path, text: `its number ${number} was reserved` }];
      }
      const before = older.fields.find((field) => field.number === number)?.type;
      return before?.kind === "message" && type.kind === "message"
        ? reusedNumbers(before, type, path, visits)
        : [];
    }),
  );
}
