/** A value that generated code reaches by a name of ours, and never by its own text. */
export interface Constant {
  readonly value: unknown;
}

/** A piece of JavaScript. Its text can come only from templates in Weir's source, and from `literal`. */
class Code {
  readonly parts: readonly (string | Constant)[];

  constructor(parts: readonly (string | Constant)[]) {
    this.parts = parts;
  }
}

export type { Code };

/** Builds code. What is put in is data, unless it is itself `Code`. */
export function js(template: TemplateStringsArray, ...values: unknown[]): Code {
  const parts: (string | Constant)[] = [];
  for (const [index, text] of template.entries()) {
    parts.push(text);
    if (index < values.length) append(parts, values[index]);
  }
  return new Code(parts);
}

export function join(pieces: readonly Code[], separator: Code): Code {
  const parts: (string | Constant)[] = [];
  for (const [index, piece] of pieces.entries()) {
    if (index > 0) append(parts, separator);
    append(parts, piece);
  }
  return new Code(parts);
}

export const anyOfCode = (conditions: readonly Code[]): Code =>
  conditions.length === 0 ? js`false` : js`(${join(conditions, js` || `)})`;

export function identifier(kind: "local" | "schema", number: number): Code {
  return new Code([`${kind}${number}`]);
}

/** Runs statements that end in a `return`, and gives what they return. */
export function evaluate(body: Code): unknown {
  const names = new Map<unknown, string>();
  let text = "";
  for (const part of body.parts) {
    if (typeof part !== "string" && !names.has(part.value)) names.set(part.value, `constant${names.size}`);
    text += typeof part === "string" ? part : names.get(part.value);
  }
  const bindings = [...names.values()].map((name, index) => `const ${name} = constants[${index}];\n`);
  return new Function("constants", `"use strict";\n${bindings.join("")}${text}`)([...names.keys()]);
}

function append(parts: (string | Constant)[], value: unknown): void {
  if (value instanceof Code) for (const part of value.parts) parts.push(part);
  else parts.push(literal(value) ?? { value });
}

/** The one place where anything from a schema becomes source text. */
function literal(value: unknown): string | undefined {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return JSON.stringify(value);
  if (typeof value === "number") return value < 0 ? `(${value})` : String(value);
  return undefined;
}
