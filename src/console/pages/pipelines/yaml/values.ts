// Between a node of the YAML and the text of a form's field.

import {
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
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
  const isBlock = isScalar(node) && (node.type?.startsWith("BLOCK") || String(node.value).includes("\n"));
  const isText = isBlock || (as === "text" && (isScalar(node) || !node));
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

/** YAML would take the braces of `{ token: ${TOKEN} }` for its own, so others stand in for them while it reads. */
function parseWithVariables(text: string): Document.Parsed {
  const document = parse(text.replace(/\$\{([^{}]*)\}/g, "$$\uE000$1\uE001"));
  visit(document, {
    Scalar(_key, scalar) {
      scalar.value = String(scalar.value).replace(/\$\uE000(.*?)\uE001/g, "$${$1}");
    },
  });
  return document;
}

/** What does not read as one YAML value, such as `note: #1`, is meant as text. */
function yamlNode(text: string, old: unknown): Node {
  if (text === "") return Object.assign(new Scalar(""), { type: "PLAIN" as const });
  const { contents, errors, warnings } = parseWithVariables(text);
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

/** Gives `node` the comments, the anchor and the layout of what it replaces, at every depth. */
function inPlaceOf(old: unknown, node: Node): Node {
  if (!isNode(old)) return node;
  if (flowText(node) === flowText(old)) return old;
  if (isMap(old) && isMap(node))
    for (const pair of node.items) {
      const was = old.items.find(({ key }) => keyOf(key) === keyOf(pair.key));
      if (was) pair.key = was.key;
      if (was && isNode(pair.value)) pair.value = inPlaceOf(was.value, pair.value);
    }
  if (isSeq(old) && isSeq(node))
    node.items = node.items.map((item) => old.items.find((was) => flowText(was) === flowText(item)) ?? item);
  if (isCollection(old) && isCollection(node) && node.items.length > 0) node.flow = old.flow ?? false;
  const { comment, commentBefore, spaceBefore } = old;
  return Object.assign(node, { comment, commentBefore, spaceBefore, anchor: Reflect.get(old, "anchor") });
}

export function nodeOf({ kind, text }: Value, old: unknown): Node {
  if (kind === "text") return inPlaceOf(old, textNode(text, old));
  if (kind === "yaml") return inPlaceOf(old, yamlNode(text, old));
  const expression = textNode(text, isMap(old) && old.items[0]?.value);
  return inPlaceOf(old, flowMap([new Pair(textNode(kind), expression)]));
}
