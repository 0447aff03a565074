// The integrity conditions of the SKOS reference that a scheme can break, by their numbers there.

import { quote } from "../../value/text.js";
import type { ConceptGraph, ConceptNode } from "../graph.js";
import { error, type HealthFinding, warning } from "./finding.js";
import type { Hierarchy } from "./hierarchy.js";

export function skosClashes(graph: ConceptGraph, hierarchy: Hierarchy): HealthFinding[] {
  const nodes = [...graph.concepts.values()];
  return [
    ...relatedAndBroader(graph, hierarchy),
    ...matchedAndMore(graph),
    ...nodes.flatMap((node) => matchesAtHome(node, graph)),
    ...labelClashes(nodes),
  ];
}

/** S27. */
function relatedAndBroader({ concepts }: ConceptGraph, hierarchy: Hierarchy): HealthFinding[] {
  const pairs = [...concepts.values()].flatMap(({ id, relations }) =>
    [...relations.related].flatMap((other) => (other === id ? [] : [[id, other] as const])),
  );
  return hierarchy.descending(pairs).map(([lower, upper]) => {
    const message = `${upper} is both broader than ${lower} and related to it. Keep one of the two.`;
    return error("skos_clash", lower, (concepts.get(lower) as ConceptNode).problemAt(["related"], message));
  });
}

/** S46, where an exact match of an exact match is one too (S45). */
function matchedAndMore(graph: ConceptGraph): HealthFinding[] {
  return graph.exactMatches().flatMap((equals) => {
    const ids = new Set(equals.map((node) => node.id));
    return equals.flatMap((node) =>
      (["broader", "related"] as const).flatMap((relation) =>
        [...node.relations[relation]]
          .filter((other) => ids.has(other) && (relation === "broader" ? other !== node.id : other > node.id))
          .map((other) => {
            const how = relation === "broader" ? "broader than" : "related to";
            const message = `${other} is both an exact match of ${node.id} and ${how} it. Keep one of the two.`;
            return error("skos_clash", node.id, node.problemAt([relation], message));
          }),
      ),
    );
  });
}

/** A convention, and so only a warning. */
function matchesAtHome(node: ConceptNode, { concepts }: ConceptGraph): HealthFinding[] {
  return (["exact_match", "close_match"] as const).flatMap((relation) =>
    [...node.relations[relation]]
      .filter((other) => other >= node.id && concepts.get(other)?.scheme === node.scheme)
      .map((other) => {
        const message = `${relation} is for concepts of different schemes, and ${other} is in the scheme of ${node.id}.`;
        return warning("skos_clash", node.id, node.problemAt([relation], message));
      }),
  );
}

/** S13, and the advice that no two concepts of a scheme share a label. */
function labelClashes(nodes: readonly ConceptNode[]): HealthFinding[] {
  const firsts = new Map<string, ConceptNode>();
  return nodes.flatMap((node) => {
    const { label, alt_labels = [], deprecated } = node.written;
    if (label === undefined) return [];
    if (alt_labels.includes(label)) {
      const message = `${quote(label)} is both the label of ${node.id} and one of its alt_labels.`;
      return error("skos_clash", node.id, node.problemAt(["alt_labels", alt_labels.indexOf(label)], message));
    }
    if (deprecated) return [];
    const key = `${node.scheme} ${label}`;
    const first = firsts.get(key);
    if (!first) firsts.set(key, node);
    const message = `${node.id} and ${first?.id} are both labelled ${quote(label)}.`;
    return first ? warning("skos_clash", node.id, node.problemAt(["label"], message)) : [];
  });
}
