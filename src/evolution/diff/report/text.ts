import { stringifyJson } from "../../../value/stringify.js";
import { type Change, effectText } from "../change.js";
import { affectedConsumers } from "../consumers.js";
import type { Diff } from "../diff.js";
import { bumpOf, impactOf, labelOf, namesOf, titleOf, verdictOf } from "./summary.js";

const INDENT = " ".repeat(12);

/** A contract's words may not steer a terminal. Inside JSON, the escape means the same character. */
export const printable = (line: string): string =>
  line.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export function changeLines(change: Change, diff: Diff): string[] {
  const { path, edit, effect } = change;
  const [first, ...rest] = [
    ...(edit ? [edit.text] : []),
    ...(effect ? [effectText(effect, namesOf(diff)).replace(/^may break: /, "")] : []),
    ...(effect?.witness ? [`witness: ${stringifyJson(effect.witness.value)}`] : []),
  ];
  return [
    `${labelOf(change).padEnd(INDENT.length)}${path}: ${first}`,
    ...rest.map((line) => INDENT + line),
  ].map(printable);
}

export function asText(diff: Diff): string {
  const consumers = affectedConsumers(diff).map((consumer) => {
    const { name, contact, fields } = consumer;
    const reads = fields ? `reads ${fields.join(", ")}` : "declares no fields";
    return `${impactOf(consumer).padEnd(INDENT.length)}${name}${contact ? ` (${contact})` : ""} ${reads}`;
  });
  const sections = [
    [`${titleOf(diff)}: ${verdictOf(diff)}. ${bumpOf(diff)}`],
    diff.changes.flatMap((change) => changeLines(change, diff)),
    consumers.length > 0 ? ["Consumers affected:", ...consumers] : [],
  ];
  return sections
    .flatMap((lines) => (lines.length > 0 ? [lines.map(printable).join("\n")] : []))
    .join("\n\n");
}
