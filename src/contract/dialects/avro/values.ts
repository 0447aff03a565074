// The one value that a type's bytes, or its default, stand for.

import { isInteger, isNumeric } from "../../../value/exact-number.js";
import { type Integer, integerValue } from "../../../value/from-binary.js";
import { isJsonObject } from "../../../value/json-value.js";
import { logicalType } from "./logical-types.js";
import type { AvroType, Logical } from "./model.js";

const MAX_DEFAULT_DEPTH = 16;

export function integerReading(logical: Logical | undefined): (integer: Integer) => unknown {
  const convert = logical && logicalType(logical).fromInteger;
  return convert ? (integer) => convert(integer) ?? integerValue(integer) : integerValue;
}

export function bytesReading(logical: Logical | undefined): (bytes: Buffer) => unknown {
  const convert = logical && logicalType(logical).fromBytes;
  return (bytes) => (logical && convert?.(bytes, logical)) ?? bytes.toString("base64");
}

/** Undefined for a default that does not fit its type. */
export function defaultValue(type: AvroType, json: unknown, depth = 0): unknown {
  if (json === undefined || depth > MAX_DEFAULT_DEPTH) return undefined;
  const inner = (of: AvroType, part: unknown): unknown => defaultValue(of, part, depth + 1);
  switch (type.kind) {
    case "null":
      return json === null ? null : undefined;
    case "boolean":
    case "string":
      return typeof json === type.kind ? json : undefined;
    case "int":
    case "long": {
      const whole = isNumeric(json) && isInteger(json) && /^-?\d+$/.test(String(json));
      return whole ? integerReading(type.logical)(BigInt(String(json))) : undefined;
    }
    case "float":
    case "double":
      return isNumeric(json) ? json : undefined;
    case "bytes":
    case "fixed": {
      const fits = typeof json === "string" && (type.kind !== "fixed" || json.length === type.size);
      return fits ? bytesReading(type.logical)(Buffer.from(json, "latin1")) : undefined;
    }
    case "enum":
      return type.symbols.find((symbol) => symbol === json);
    case "union":
      return type.branches.map((branch) => inner(branch, json)).find((value) => value !== undefined);
    case "array": {
      const items = Array.isArray(json) ? json.map((item) => inner(type.items, item)) : [undefined];
      return items.includes(undefined) ? undefined : items;
    }
    case "map":
      if (!isJsonObject(json)) return undefined;
      return objectOf(Object.entries(json).map(([key, value]) => [key, inner(type.values, value)]));
    case "record":
      if (!isJsonObject(json)) return undefined;
      return objectOf(
        type.fields.map((field) => [
          field.name,
          inner(field.type, Object.hasOwn(json, field.name) ? json[field.name] : field.default),
        ]),
      );
  }
}

function objectOf(entries: readonly (readonly [string, unknown])[]): object | undefined {
  return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
}
