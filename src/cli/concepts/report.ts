import type { ConceptNode } from "../../semantic/graph.js";
import { type Impact, impactOf } from "../../semantic/impact.js";
import { RELATIONS } from "../../semantic/scheme.js";
import { counted } from "../command.js";
import type { Survey } from "./survey.js";

/** As written, with each relation in full and from both of its ends. */
function described({ id, written, owner, relations, successor }: ConceptNode) {
  const related = RELATIONS.map((relation) => [relation, [...relations[relation]].sort()]);
  return { concept: id, ...written, ...Object.fromEntries(related), owner, replaced_by: successor };
}

export function overviewJson({ graph, health }: Survey): object {
  const schemes = graph.schemes.map(({ weir, concepts, ...about }) => about);
  return { schemes, concepts: [...graph.concepts.values()].map(described), ...health };
}

export function conceptJson({ graph, usages }: Survey, node: ConceptNode): object {
  const { concept, ...enforced } = graph.meaningOf(node.id);
  return { ...described(node), enforced, impact: impactOf(graph, node.id, usages) };
}

export function overviewLines({ graph, usages }: Survey): string[] {
  const fields = new Map<string, Set<string>>();
  for (const { contract, status, bindings } of usages) {
    for (const { concept, field } of status === "retired" ? [] : bindings)
      fields.set(concept, (fields.get(concept) ?? new Set()).add(`${contract} ${field}`));
  }
  const personal = graph.personal();
  return table(
    [...graph.concepts.values()].map((node) => [
      node.id,
      counted(fields.get(node.id)?.size ?? 0, "field"),
      [node.written.type, personal.has(node.id) && "pii", node.written.deprecated && "deprecated"]
        .filter(Boolean)
        .join(", "),
      node.written.label ?? "",
    ]),
  );
}

export function conceptLines({ graph, usages }: Survey, node: ConceptNode): string[] {
  const { id, written, relations, owner, successor } = node;
  const { pii, unit, constraints } = graph.meaningOf(id);
  const facts: (readonly [string, string | false | undefined])[] = [
    ["definition", written.definition?.trim().replace(/\s+/g, " ")],
    ["also called", written.alt_labels?.join(", ")],
    ["type", written.type],
    ["owner", owner && [owner.team, owner.contact].filter(Boolean).join(", ")],
    ["deprecated", written.deprecated && (successor ? `use ${successor}` : "yes")],
    ...RELATIONS.map((relation) => [relation, [...relations[relation]].sort().join(", ")] as const),
    ["unit", unit],
    ["pii", pii && "yes"],
    ...Object.entries(constraints).map(
      ([source, schema]) =>
        ["constraints", JSON.stringify(schema) + (source === id ? "" : ` from ${source}`)] as const,
    ),
  ];
  return [
    written.label === undefined ? id : `${id}: ${written.label}`,
    ...indented(facts.flatMap(([name, value]) => (value ? [[name, value]] : []))),
    "",
    ...impactLines(impactOf(graph, id, usages), id),
  ];
}

function impactLines({ versions, consumers }: Impact, id: string): string[] {
  if (versions.length === 0) return ["No field is bound to it, or to a narrower concept."];
  const versionRows = versions.map(({ contract, version, status, pinned, fields }) => [
    `${contract} ${version} (${status}${pinned ? ", pinned" : ""})`,
    fields.map(({ field, concept }) => (concept === id ? field : `${field} (as ${concept})`)).join(", "),
  ]);
  const consumerRows = consumers.map(({ name, contact, contract, versions, fields }) => [
    contact === undefined ? name : `${name} (${contact})`,
    `${contract} ${versions.join(", ")}`,
    fields ? `reads ${fields.join(", ")}` : "declares no fields",
  ]);
  return [
    `A change would touch ${counted(versions.length, "version")}:`,
    ...indented(versionRows),
    ...(consumers.length > 0
      ? [`and ${counted(new Set(consumers.map(({ name }) => name)).size, "consumer")}:`]
      : []),
    ...indented(consumerRows),
  ];
}

const indented = (rows: readonly (readonly string[])[]): string[] => table(rows).map((line) => `  ${line}`);

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
