import { quote } from "../../value/text.js";
import type { Sketch } from "./sketch.js";

const WIDTH = 110;
const PLAIN = /^[A-Za-z_][\w./-]*$/;
/** Other tools read the draft too, and YAML 1.1 takes these for booleans or null. */
const RESERVED = /^(?:y|n|yes|no|on|off|true|false|null)$/i;
const INVISIBLE = /[\u00a0\u200b-\u200f\ufeff\ufffe\uffff]/g;

/** A text as YAML, as a key or a value, in a block or between brackets. */
export function yamlText(text: string): string {
  if (PLAIN.test(text) && !RESERVED.test(text)) return text;
  return quote(text).replace(INVISIBLE, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** `KEY: SCHEMA`, on one line where the schema has no fields, with its notes as comments. */
export function schemaLines(key: string, sketch: Sketch, indent = ""): string[] {
  const inline = inlined(sketch);
  const line = `${indent}${key}: ${inline?.text}`;
  if (inline && line.length <= WIDTH) return [line + comment(inline.notes)];

  const inner = `${indent}  `;
  const { required, fields, others, items } = sketch;
  return [
    `${indent}${key}:${keywordsOf(sketch).length === 0 ? " {}" : ""}${comment(sketch.notes)}`,
    ...keywordsOf(sketch).map((keyword) => inner + keyword),
    ...(required.length > 0 ? listLines(`${inner}required: `, required.map(yamlText), inner) : []),
    ...(fields.length > 0 ? [`${inner}properties:`] : []),
    ...fields.flatMap(([name, field]) => schemaLines(yamlText(name), field, `${inner}  `)),
    ...(others ? schemaLines("additionalProperties", others, inner) : []),
    ...(items ? schemaLines("items", items, inner) : []),
  ];
}

function keywordsOf({ types, format, values, pii, hasPiiKeys }: Sketch): string[] {
  const names = types.map(yamlText);
  const members = values && [...values.map(yamlText), ...(types.includes("null") ? ["null"] : [])];
  return [
    names.length > 0 && `type: ${names.length === 1 ? names[0] : `[${names.join(", ")}]`}`,
    format && `format: ${format}`,
    members && `enum: [${members.join(", ")}]`,
    pii && "pii: true",
    hasPiiKeys && "propertyNames: { pii: true }",
  ].filter((keyword) => typeof keyword === "string");
}

function inlined(sketch: Sketch): { text: string; notes: readonly string[] } | undefined {
  if (sketch.fields.length > 0) return undefined;
  const keywords = keywordsOf(sketch);
  const notes = [...sketch.notes];
  for (const [keyword, noun, child] of [
    ["additionalProperties", "values", sketch.others],
    ["items", "items", sketch.items],
  ] as const) {
    if (child === undefined) continue;
    const inline = inlined(child);
    if (inline === undefined) return undefined;
    keywords.push(`${keyword}: ${inline.text}`);
    notes.push(...inline.notes.map((note) => `${noun}: ${note}`));
  }
  return { text: keywords.length === 0 ? "{}" : `{ ${keywords.join(", ")} }`, notes };
}

function listLines(start: string, items: readonly string[], indent: string): string[] {
  const lines: string[] = [];
  let line = `${start}[`;
  for (const [index, item] of items.entries()) {
    if (index > 0 && line.length + item.length >= WIDTH) {
      lines.push(line.trimEnd());
      line = `${indent}  `;
    }
    line += `${item}${index < items.length - 1 ? ", " : "]"}`;
  }
  return [...lines, line];
}

const comment = (notes: readonly string[]): string => (notes.length === 0 ? "" : ` # ${notes.join("; ")}`);
