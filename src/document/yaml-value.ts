import { isAlias, isMap, isNode, isScalar, isSeq, type Scalar, type YAMLMap } from "yaml";
import { parseNumber } from "../value/exact-number.js";
import { isJsonObject } from "../value/json-value.js";
import type { Flaw } from "./text.js";
import { isMergeKey, keyText, NO_BREAK_SPACE, type YamlTree } from "./yaml-tree.js";

export const MAX_DEPTH = 256;
/** A few lines of aliases to aliases can stand for billions of values. */
const MAX_ALIASED_VALUES = 200_000;

/** The tree as JSON data. Aliases become copies, so that no two places share an object. */
export function yamlValue(tree: YamlTree): { value: unknown; flaws: Flaw[] } {
  const flaws = new Map<number, string>();
  const openAliases = new Set<unknown>();
  let aliasedValues = 0;
  let givenUp = false;

  function refuse(node: unknown, message: string): null {
    flaws.set(isNode(node) ? (node.range?.[0] ?? 0) : 0, message);
    return null;
  }

  function giveUp(node: unknown, message: string): null {
    givenUp = true;
    return refuse(node, message);
  }

  function read(node: unknown, depth: number): unknown {
    if (givenUp) return null;
    if (depth > MAX_DEPTH) return giveUp(node, `this is nested more than ${MAX_DEPTH} levels deep.`);
    if (openAliases.size > 0 && ++aliasedValues > MAX_ALIASED_VALUES) {
      return giveUp([...openAliases][0], `aliases expand to more than ${MAX_ALIASED_VALUES} values.`);
    }
    if (isAlias(node)) return readAlias(node, depth);
    if (isSeq(node)) return node.items.map((item) => read(item, depth + 1));
    if (isMap(node)) return readMap(node, depth);
    return isScalar(node) ? readScalar(node) : null;
  }

  function readAlias(alias: unknown, depth: number): unknown {
    const target = tree.resolve(alias);
    if (!target)
      return refuse(alias, 'no anchor above has this name. If "*" starts a text, put it in quotes.');
    if (openAliases.has(alias))
      return giveUp(alias, "this alias is inside its own anchor. Use $ref to recurse.");
    openAliases.add(alias);
    const value = read(target, depth);
    openAliases.delete(alias);
    return value;
  }

  function readMap(map: YAMLMap, depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const written = new Set<string>();
    for (const { key, value } of map.items) {
      const name = keyText(tree.resolve(key));
      if (isMergeKey(key)) {
        for (const source of [read(value, depth)].flat()) {
          if (!isJsonObject(source)) refuse(key, '"<<" merges a mapping, or a list of mappings.');
          else for (const entry of Object.entries(source)) if (!entries.has(entry[0])) entries.set(...entry);
        }
      } else if (name === undefined) {
        refuse(key ?? map, 'a key must be text. If "{" or "[" starts a text, put it in quotes.');
      } else if (written.has(name)) {
        refuse(key, `the key ${JSON.stringify(name)} is repeated. Keep one of the two.`);
      } else {
        const slip = slipIn(key, value);
        if (slip) refuse(key, slip);
        written.add(name);
        entries.set(name, read(value, depth + 1));
      }
    }
    // Unlike assignment, this makes `__proto__` a key like any other.
    return Object.fromEntries(entries);
  }

  function readScalar(scalar: Scalar): unknown {
    const { value, source = "" } = scalar;
    // `! has(x)` is the text `has(x)` under an empty tag: the opposite of what was meant.
    if (scalar.tag === "!") {
      return refuse(scalar, 'YAML drops a "!" that starts a value. If this is text, put it in quotes.');
    }
    if (scalar.type === "PLAIN" && /^\u00a0|\u00a0$/.test(source)) return refuse(scalar, NO_BREAK_SPACE);
    if (scalar.type === "PLAIN" && /^[“‘„][^“”]*[”’“]$/.test(source)) {
      return refuse(scalar, "these curly quotes would be part of the text. Use straight ones.");
    }
    if (value === null || typeof value === "boolean" || typeof value === "string") return value;
    if (typeof value !== "number") return source;
    return numberAsWritten(source) ?? refuse(scalar, "JSON has no infinity and no NaN.");
  }

  const value = read(tree.root, 0);
  return { value, flaws: [...flaws].map(([offset, message]) => ({ offset, message })) };
}

/** Valid YAML that nobody means. */
function slipIn(key: unknown, value: unknown): string | undefined {
  if (!isScalar(key) || key.type !== "PLAIN") return undefined;
  if (/^\s/.test(key.source ?? "")) return "a no-break space indents this line. Use plain spaces.";
  if (value === null && key.source?.includes(":")) return "a colon needs a space after it.";
  return undefined;
}

function numberAsWritten(source: string): unknown {
  // A postcode or an account number: nobody writes the number seven as 007.
  if (/^[-+]?0\d+$/.test(source)) return source;
  if (/^0[xo]/.test(source)) return parseNumber(BigInt(source).toString());
  const parts = /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/.exec(source);
  if (!parts) return undefined;
  const [, sign = "", whole, fraction, exponent = ""] = parts;
  return parseNumber(`${sign}${whole || "0"}${fraction ? `.${fraction}` : ""}${exponent}`);
}
