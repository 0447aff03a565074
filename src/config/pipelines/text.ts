import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { parseDocument } from "../../document/document.js";
import { decodeText, positionIn } from "../../document/text.js";
import { locate, parseYamlTree } from "../../document/yaml-tree.js";
import { LoadError } from "../../errors/load-error.js";
import { ExactNumber } from "../../value/exact-number.js";
import type { Path } from "../checker.js";
import type { SourceFile } from "../read-file.js";

/** A mapping that holds some of a pipeline's keys. */
export interface Part extends SourceFile {
  readonly path: Path;
}

/** One mapping, as it was typed. It is written anew where that would not read the same, as with an alias. */
export function textOf(parts: readonly Part[], value: unknown, impliedName: string | undefined): string {
  const name = impliedName === undefined ? [] : [stringify({ name: impliedName })];
  const typed = [...name, ...parts.map(typedText)].map((text) => `${text.trimEnd()}\n`).join("");
  try {
    const isYaml = parts.every(({ document }) => document.syntax === "yaml");
    if (isYaml && isDeepStrictEqual(parseDocument(typed, "pipeline.yaml", "invalid_config").value, value))
      return typed;
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
  }
  const digits = {
    identify: (each: unknown) => each instanceof ExactNumber,
    stringify: ({ value }: { value: unknown }) => String(value),
  };
  return stringify(value, {
    lineWidth: 0,
    customTags: [{ ...digits, tag: "!number", default: true, resolve: String }],
  });
}

function typedText({ bytes, path }: Part): string {
  const { text } = decodeText(bytes);
  if (path.length === 0) return text.replace(/^---.*\n/m, "");
  const [start = 0, , end = 0] = locate(parseYamlTree(text, "yaml"), path).node?.range ?? [];
  const indent = positionIn(text, start).column - 1;
  return text.slice(start, end).replace(new RegExp(`\n {1,${Math.max(1, indent)}}`, "g"), "\n");
}
