import { FORMATS } from "../../../enforcer/formats/index.js";
import type { Keywords } from "../../model/model.js";
import { refine, regExp, type Writer } from "./writer.js";

/** Formats that zod judges as Weir does. */
const EXACT: Readonly<Record<string, string>> = {
  uuid: "z.guid()",
  date: "z.iso.date()",
  ipv4: "z.ipv4()",
  binary: "z.string()",
  password: "z.string()",
};

const NEAR: Readonly<Record<string, string>> = {
  "date-time": "z.iso.datetime({ offset: true })",
  duration: "z.iso.duration()",
  email: "z.email()",
  hostname: "z.hostname()",
  ipv6: "z.ipv6()",
  byte: "z.base64()",
  // z.url() would trim the text.
  uri: String.raw`z.string().regex(/^[a-zA-Z][a-zA-Z\d+.-]*:[!#-;=?-[\]_a-z~]*$/, "Invalid URI")`,
};

const signed = (bits: number): string =>
  refine(
    `(value) => Number.isInteger(value) && value >= -(2 ** ${bits - 1}) && value < 2 ** ${bits - 1}`,
    `Expected a ${bits}-bit integer`,
  );

const NUMBER_FORMATS: Readonly<Record<string, string>> = {
  int32: signed(32),
  int64: signed(64),
  "timestamp-millis": signed(64),
  "timestamp-micros": signed(64),
  float: refine("(value) => Number.isFinite(Math.fround(value))", "Too big for a float"),
  double: "",
};

const BOUNDS = { minimum: "gte", exclusiveMinimum: "gt", maximum: "lte", exclusiveMaximum: "lt" } as const;

export function stringSchema(
  { format = "", minLength, maxLength, pattern, at }: Keywords,
  writer: Writer,
): string {
  if (FORMATS[format]?.type === "string" && !EXACT[format]) {
    const how = NEAR[format] ? " exactly: rare forms may get another verdict" : "";
    writer.losses.add(`the format "${format}"${how}`, at);
  }
  return [
    EXACT[format] ?? NEAR[format] ?? "z.string()",
    minLength === undefined ? "" : `.min(${minLength})`,
    maxLength === undefined ? "" : `.max(${maxLength})`,
    pattern === undefined ? "" : `.regex(${regExp(pattern)})`,
  ].join("");
}

export function numberSchema(schema: Keywords, isInteger: boolean, writer: Writer): string {
  const { format = "", multipleOf, at } = schema;
  if (FORMATS[format]?.type === "number" && NUMBER_FORMATS[format] === undefined) {
    writer.losses.add(`the format "${format}"`, at);
  }
  let code = isInteger ? writer.call("integer") : "z.number()";
  for (const [keyword, method] of Object.entries(BOUNDS)) {
    if (keyword in schema) code += `.${method}(${Reflect.get(schema, keyword)})`;
  }
  const step = Number(String(multipleOf));
  if (step > 0 && Number.isFinite(step)) {
    code += refine(
      `(value) => ${writer.call("isMultiple", "value", `${step}`)}`,
      `Expected a multiple of ${step}`,
    );
  }
  return code + (NUMBER_FORMATS[format] ?? "");
}
