// Between a node of the YAML and the text of a form's field.

import {
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  type Node,
  Pair,
  parseDocument,
  Scalar,
  visit,
  YAMLMap,
} from "yaml";
import type { Value } from "../forms.js";
import { keyOf, parse } from "./blocks.js";

/** On one line, without its comments. */
export function flowText(node: unknown): string {
  if (!isNode(node) || (isScalar(node) && node.value === "" && node.type === "PLAIN")) return "";
  const document = new Document(undefined, { schema: "failsafe" });
  document.contents = node.clone() as Node;
  visit(document, {
    Node(_key, each) {
      Object.assign(each, { comment: null, commentBefore: null, spaceBefore: false });
      if (isCollection(each)) each.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, verifyAliasOrder: false }).trim();
}

export const plainText = (node: unknown): string =>
  isScalar(node) ? String(node.value ?? "") : flowText(node);

/** `as` is what the form would like. It gets `yaml` where that cannot show the node. */
export function shownAs(node: unknown, as: "text" | "yaml" | "computed"): Value {
  const [only, other] = isMap(node) ? node.items : [];
  const language = keyOf(only?.key);
  if (as === "computed" && !other && (language === "sql" || language === "cel") && isScalar(only?.value))
    return { kind: language, text: plainText(only.value) };
  const isText = isScalar(node) ? as === "text" || String(node.value).includes("\n") : !node && as === "text";
  return isText ? { kind: "text", text: plainText(node) } : { kind: "yaml", text: flowText(node) };
}

/** In quotes if `old` was, or if YAML would take it for something other than this text. */
export function textNode(text: string, old?: unknown): Scalar {
  const scalar = new Scalar(text);
  const plain = parseDocument(text);
  const isPlain = plain.errors.length === 0 && isScalar(plain.contents) && plain.contents.value === text;
  const quotes = isScalar(old) && old.type?.startsWith("QUOTE") ? old.type : undefined;
  // A block that began or ended with blank lines would take in those around it.
  const lined = /^\s|\s\n$|[^\S\n]$/.test(text) ? "QUOTE_DOUBLE" : "BLOCK_LITERAL";
  scalar.type = text.includes("\n") ? lined : (quotes ?? (isPlain ? "PLAIN" : "QUOTE_DOUBLE"));
  return scalar;
}

/** What does not read as one YAML value, such as `note: #1`, is meant as text. */
function yamlNode(text: string, old: unknown): Node {
  if (text === "") return Object.assign(new Scalar(""), { type: "PLAIN" as const });
  const { contents, errors, warnings } = parse(text);
  const isValue = isScalar(contents)
    ? !contents.type?.startsWith("BLOCK")
    : isCollection(contents) && contents.flow;
  const isPlainly = !contents?.anchor && !contents?.tag && contents?.range[1] === text.trimEnd().length;
  return contents && isValue && isPlainly && errors.length + warnings.length === 0
    ? contents
    : textNode(text, old);
}

export function flowMap(pairs: Pair[]): YAMLMap {
  return Object.assign(new YAMLMap(), { flow: true, items: pairs });
}

/** It takes over the comments and the anchor of the node that it replaces. */
export function nodeOf({ kind, text }: Value, old: unknown): Node {
  const node =
    kind === "text"
      ? textNode(text, old)
      : kind === "yaml"
        ? yamlNode(text, old)
        : flowMap([new Pair(textNode(kind), textNode(text, isMap(old) && old.items[0]?.value))]);
  if (!isNode(old)) return node;
  const { comment, commentBefore, spaceBefore } = old;
  return Object.assign(node, { comment, commentBefore, spaceBefore, anchor: Reflect.get(old, "anchor") });
}
