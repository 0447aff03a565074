import {
  type Alias,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseAllDocuments,
  type Scalar,
  visit,
  type YAMLError,
} from "yaml";
import type { PathSegment } from "../value/path.js";
import type { Flaw } from "./text.js";

export interface YamlTree {
  readonly root: Node | null;
  readonly flaws: readonly Flaw[];
  /** The node that an alias stands for; any other node stands for itself. */
  resolve(node: unknown): Node | undefined;
}

export function parseYamlTree(text: string, syntax: "yaml" | "json"): YamlTree {
  // Naming the schema keeps `NO` and `on` words even under a `%YAML 1.1` line.
  const schema = syntax === "json" ? "json" : "core";
  const documents = parseAllDocuments(text, { schema, uniqueKeys: false, prettyErrors: false, merge: false });
  const [first, second] = documents.filter(({ contents }) => !isBlank(contents));
  const flaws = documents
    .flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(isUnknownTag)])
    // Past the first syntax error, a parser mostly reports its own confusion.
    .slice(0, 1)
    .map((error) => pastingFlaw(text, error) ?? { offset: error.pos[0], message: explain(error, syntax) });
  if (second && flaws.length === 0) {
    flaws.push({
      offset: second.range[0],
      message: "a second document starts here. Give each a file of its own.",
    });
  }
  const root = first?.contents ?? null;
  const targets = flaws.length === 0 && text.includes("*") ? aliasTargets(root) : new Map<Alias, Node>();
  return {
    root,
    flaws,
    resolve: (node) => (isAlias(node) ? targets.get(node) : isNode(node) ? node : undefined),
  };
}

const isBlank = (node: unknown): boolean =>
  node === null || (isScalar(node) && node.source === "" && !node.tag);
const isUnknownTag = (warning: YAMLError): boolean => warning.code === "TAG_RESOLVE_FAILED";

/** What text picks up on its way from a web page or a chat, and the parser reports as something else. */
function pastingFlaw(text: string, { pos: [start, end] }: YAMLError): Flaw | undefined {
  const fence = text.search(/^```/m);
  if (fence >= 0 && fence <= end) return { offset: fence, message: "this is a Markdown fence. Remove it." };
  const space = text.slice(start, end + 2).search(/(?<=[:-])\u00a0/);
  return space < 0 ? undefined : { offset: start + space, message: NO_BREAK_SPACE };
}

export const NO_BREAK_SPACE = "this is a no-break space. Use a plain one.";
const QUOTE_IT = "If this is text, put it in quotes.";
const EXPLANATIONS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "a tab indents this line. YAML indents with spaces only.",
  BLOCK_AS_IMPLICIT_KEY: `a value holds ": ", or a line is indented too far. ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: 'a key needs ": " after it. Check the colon, its space and the indentation.',
  BAD_SCALAR_START: `a value cannot start with this character. ${QUOTE_IT}`,
  TAG_RESOLVE_FAILED: `YAML reads a value that starts with "!" as a tag. ${QUOTE_IT}`,
  BAD_DQ_ESCAPE:
    "in double quotes a backslash starts an escape. Write it twice, or use single quotes in YAML.",
  RESOURCE_EXHAUSTION: "this is nested too deeply to be read.",
};

function explain(error: YAMLError, syntax: "yaml" | "json"): string {
  if (syntax === "json" && isUnknownTag(error)) return "this is not JSON. Text and keys go in double quotes.";
  // The parser quotes the text that it met, which in a configuration may be a secret.
  const cause = error.message.replace(/(: |\s)["'].*$/s, "").replace(/(: \S.*)$/s, "");
  // As in `pattern: [a-z]+`, or `{ pattern: ^a{2}$ }`.
  const cutShort =
    syntax === "yaml" && (error.code === "UNEXPECTED_TOKEN" || /Missing , /.test(error.message));
  const hint = cutShort ? " If a text holds brackets, braces or quotes, put all of it in quotes." : "";
  return EXPLANATIONS[error.code] ?? `this is not valid ${syntax.toUpperCase()}: ${cause}.${hint}`;
}

/** One pass for all, where the library's own look-up walks the whole document for each alias. */
function aliasTargets(root: Node | null): Map<Alias, Node> {
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node>();
  visit(root, {
    Node(_key, node) {
      const target = isAlias(node) ? anchors.get(node.source) : undefined;
      if (isAlias(node) && target) targets.set(node, target);
      if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

/** A key is its text as written: `200`, `1.10` and `null` are names like any other. */
export function keyText(key: Node | undefined): string | undefined {
  return isScalar(key) ? (key.source ?? String(key.value)) : undefined;
}

export const isMergeKey = (key: unknown): boolean =>
  isScalar(key) && key.type === "PLAIN" && key.source === "<<";

export interface Location {
  readonly node: Node | undefined;
  readonly key: Node | undefined;
  /** False when the path leads past what is written, and this is the last node on the way. */
  readonly exact: boolean;
}

export function locate(tree: YamlTree, path: readonly PathSegment[]): Location {
  let node = tree.resolve(tree.root);
  let key: Node | undefined;
  for (const segment of path) {
    const pair = findPair(tree, node, String(segment));
    const item = isSeq(node) ? tree.resolve(node.items[Number(segment)]) : undefined;
    if (!pair && !item) return { node, key, exact: false };
    node = pair ? tree.resolve(pair.value) : item;
    key = tree.resolve(pair?.key);
  }
  return { node, key, exact: true };
}

/** Where a character of a string was written. Quotes, escapes and folded lines all lie in between. */
export function offsetWithin(text: string, scalar: Scalar, offset: number): number {
  const [start = 0, end = 0] = scalar.range ?? [];
  let next = start;
  if (scalar.type?.startsWith("QUOTE")) next++;
  if (scalar.type?.startsWith("BLOCK")) next = text.indexOf("\n", start);
  for (const { 0: character, index } of String(scalar.value).matchAll(/\S/g)) {
    const found = text.indexOf(character, next);
    if (found < 0 || found >= end) return start;
    if (index >= offset) return found;
    next = found + 1;
  }
  return next;
}

function findPair(tree: YamlTree, map: Node | undefined, name: string): Pair | undefined {
  if (!isMap(map)) return undefined;
  const own = map.items.find(({ key }) => keyText(tree.resolve(key)) === name);
  if (own) return own;
  for (const { value } of map.items.filter(({ key }) => isMergeKey(key))) {
    const merged = tree.resolve(value);
    for (const source of isSeq(merged) ? merged.items : [merged]) {
      const pair = findPair(tree, tree.resolve(source), name);
      if (pair) return pair;
    }
  }
  return undefined;
}
