import { stringifyJson } from "../../../value/stringify.js";
import { code, codeBlock, table, text } from "../../exports/markdown/text.js";
import { type Change, effectText, isBreaking } from "../change.js";
import { affectedConsumers } from "../consumers.js";
import type { Diff } from "../diff.js";
import { bumpOf, impactOf, namesOf, titleOf, verdictOf } from "./summary.js";
import { printable } from "./text.js";

/** The notice that a contract's owner sends to its consumers. */
export function asMarkdown(diff: Diff): string {
  const said = ({ edit, effect }: Change) =>
    text([edit?.text, effect && effectText(effect, namesOf(diff))].filter(Boolean).join("; "));
  const breaking = diff.changes.filter(isBreaking).flatMap((change) => {
    const witness = change.effect?.witness;
    return [
      `### ${text(change.path)}`,
      said(change),
      ...(witness ? [codeBlock("json", printable(stringifyJson(witness.value)))] : []),
    ];
  });
  const others = diff.changes
    .filter((change) => !isBreaking(change))
    .map((change) => [code(change.path), said(change)]);
  const consumers = affectedConsumers(diff).map((consumer) => [
    text(consumer.name),
    text(consumer.contact ?? ""),
    consumer.fields?.map(code).join(", ") ?? "none declared",
    impactOf(consumer),
  ]);
  const { owner } = diff.versions.newer.contract.definition.governance;
  const section = (title: string, blocks: readonly string[]) =>
    blocks.some(Boolean) ? [`## ${title}`, ...blocks] : [];
  return [
    `# ${text(titleOf(diff))}`,
    `This change is **${verdictOf(diff)}**. ${bumpOf(diff)}`,
    ...(owner ? [`Owner: ${text(owner.team)}${owner.contact ? ` (${text(owner.contact)})` : ""}`] : []),
    ...section("Breaking changes", breaking),
    ...section("Compatible changes", [table(["Field", "Change"], others)]),
    ...section("Consumers affected", [table(["Consumer", "Contact", "Fields", "Change"], consumers)]),
  ].join("\n\n");
}
