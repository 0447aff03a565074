import { isCollection, isScalar } from "yaml";
import { LoadError, type Problem } from "../errors/load-error.js";
import { formatPath, type PathSegment } from "../value/path.js";
import { blankComments, parsePlainJson } from "./json.js";
import { decodeText, type Flaw, positionIn } from "./text.js";
import { locate, offsetWithin, parseYamlTree, type YamlTree } from "./yaml-tree.js";
import { yamlValue } from "./yaml-value.js";

interface Aim {
  readonly atKey?: boolean;
  /** A place inside a string, such as the faulty word of an expression. */
  readonly offset?: number | undefined;
}

/** JSON data that remembers where each part of it was written. */
export interface Document {
  readonly file: string;
  readonly value: unknown;
  /** YAML guesses the type of an unquoted word, which a reader that knows better may want to undo. */
  readonly syntax: "yaml" | "json";
  /** At the nearest node that exists. */
  problemAt(path: readonly PathSegment[], message: string, options?: Aim): Problem;
  /** A scalar as it was typed: `1.10`, where the value is the number 1.1. */
  textAt(path: readonly PathSegment[]): string | undefined;
}

/** Reads YAML or JSON as people type it. Throws a LoadError with the given code. */
export function parseDocument(
  content: Buffer | string,
  file: string,
  code: "invalid_contract" | "invalid_config",
): Document {
  const { text, flaws } = decodeText(content);
  const refuseAny = (found: readonly Flaw[]): void => {
    const problems = found.map(({ offset, message }) => ({ file, ...positionIn(text, offset), message }));
    if (problems.length > 0) throw new LoadError(code, problems);
  };
  refuseAny(flaws);

  const json = /^\s*[{[/]/.test(text) ? blankComments(text) : undefined;
  const plain = json === undefined ? undefined : parsePlainJson(json);
  const looksLikeJson = !/\.ya?ml$/i.test(file) && /^\s*\{\s*"/.test(json ?? "");
  const isJson = json !== undefined && (plain !== undefined || /\.jsonc?$/i.test(file) || looksLikeJson);
  const syntax = isJson ? "json" : "yaml";
  // Positions are wanted only when something is wrong, so a large JSON schema need never pay for a tree.
  let parsed: YamlTree | undefined;
  const tree = (): YamlTree => {
    parsed ??= parseYamlTree(isJson ? json : text, syntax);
    return parsed;
  };

  let value = plain;
  if (plain === undefined) {
    refuseAny(tree().flaws);
    const read = yamlValue(tree());
    refuseAny(read.flaws);
    value = read.value;
  }

  return {
    file,
    value,
    syntax,
    problemAt(path, message, options) {
      const { node, key, exact } = locate(tree(), path);
      // A block starts on the line below its key, where it would seem to blame its first entry.
      const atKey = options?.atKey || (isCollection(node) && (!exact || !node.flow));
      const offset = ((atKey ? key : node) ?? node ?? key)?.range?.[0] ?? 0;
      const inside = !atKey && isScalar(node) && options?.offset !== undefined;
      return {
        file,
        ...positionIn(text, inside ? offsetWithin(text, node, options.offset) : offset),
        message,
      };
    },
    textAt(path) {
      const { node, exact } = locate(tree(), path);
      return exact && isScalar(node) ? node.source : undefined;
    },
  };
}

/** A value that was never text. A problem names its path, in place of a line. */
export function documentOf(value: unknown, file: string): Document {
  return {
    file,
    value,
    syntax: "json",
    problemAt: (path, message) => ({ file: path.length > 0 ? `${file}:${formatPath(path)}` : file, message }),
    textAt: () => undefined,
  };
}
