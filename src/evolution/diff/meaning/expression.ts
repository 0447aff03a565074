import { type Node as CelNode, parse as parseCel } from "../../../rules/cel/parser.js";
import { parse as parseSql } from "../../../rules/sql/parser.js";
import type { Node as SqlNode } from "../../../rules/sql/syntax.js";
import { parseNumber } from "../../../value/exact-number.js";
import type { PathSegment } from "../../../value/path.js";
import { stringifyJson } from "../../../value/stringify.js";

/** A rule in either language. `text` is the same for the same expression, however it is laid out. */
export type Expression = { readonly text: string } & (
  | { readonly kind: "literal"; readonly value: unknown }
  | { readonly kind: "field"; readonly path: readonly PathSegment[] }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
);

/** CEL's operators, under the names of SQL's. */
const CEL_NAMES: Readonly<Record<string, string>> = {
  "&&": "AND",
  "||": "OR",
  "!_": "NOT",
  "-_": "-",
  "==": "=",
  "!=": "<>",
};

export const expressionOf = (language: "sql" | "cel", source: string): Expression =>
  language === "sql" ? fromSql(parseSql(source)) : fromCel(parseCel(source));

export const within = (expression: Expression): Expression[] =>
  expression.kind === "call" ? [expression, ...expression.args.flatMap(within)] : [expression];

function call(name: string, args: readonly Expression[]): Expression {
  const text = `${name}(${args.map((arg) => arg.text)})`;
  const [only, second] = args;
  if (name === "-" && only?.kind === "literal" && typeof only.value === "number" && !second) {
    return { kind: "literal", value: 0 - only.value, text };
  }
  return { kind: "call", name, args, text };
}

function fromSql(node: SqlNode): Expression {
  if (node.kind === "literal") return { kind: "literal", value: node.value, text: stringifyJson(node.value) };
  if (node.kind === "field") {
    const path = node.parts.map(({ key }) => key);
    return { kind: "field", path, text: JSON.stringify(path) };
  }
  const name = `${node.name}${node.distinct ? " DISTINCT" : ""}${node.filtered ? " FILTER" : ""}`;
  return call(name, node.args.map(fromSql));
}

function fromCel(node: CelNode): Expression {
  switch (node.op) {
    case "value": {
      const written: unknown = node.args;
      const text = `${typeof written} ${JSON.stringify(String(written))}`;
      if (typeof written === "object" && written !== null)
        return call(`${written.constructor.name} ${text}`, []);
      if (typeof written === "number" && !Number.isFinite(written)) return call(text, []);
      return {
        kind: "literal",
        value: typeof written === "bigint" ? parseNumber(String(written)) : written,
        text,
      };
    }
    case "id":
      return node.args === "message"
        ? { kind: "field", path: [], text: "[]" }
        : call(`name ${node.args}`, []);
    case ".":
    case ".?": {
      const parent = fromCel(node.args[0]);
      if (parent.kind !== "field" || node.op === ".?") return call(`${node.op}${node.args[1]}`, [parent]);
      const path = [...parent.path, node.args[1]];
      return { kind: "field", path, text: JSON.stringify(path) };
    }
    case "map":
      return call("map", node.args.flat().map(fromCel));
    case "call":
      return call(node.args[0], node.args[1].map(fromCel));
    case "rcall":
      return call(node.args[0], [node.args[1], ...node.args[2]].map(fromCel));
    default:
      return call(CEL_NAMES[node.op] ?? node.op, [node.args].flat().map(fromCel));
  }
}
