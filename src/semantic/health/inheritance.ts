import { commonTypes, type Types } from "../../enforcer/schema/types.js";
import { typesOfConstraints } from "../constraints.js";
import type { ConceptGraph, ConceptNode } from "../graph.js";
import { error, type HealthFinding, warning } from "./finding.js";
import type { Hierarchy } from "./hierarchy.js";

interface Traits {
  readonly id: string;
  readonly types: Types;
  readonly unit: string | undefined;
  readonly pii: boolean;
}

export const typesText = (types: Types): string => types?.join(" | ") || "any";

/** Null is the field's to allow, so it is no common ground. */
export const withoutNull = (types: Types): Types => types?.filter((type) => type !== "null");

export const areDisjoint = (a: Types, b: Types): boolean =>
  a?.length !== 0 && b?.length !== 0 && commonTypes([a, b])?.length === 0;

/** Concepts that disagree with those that they inherit from, or that they match exactly. */
export function disagreements(graph: ConceptGraph, { groups }: Hierarchy): HealthFinding[] {
  const traits = new Map<string, Traits>();
  const findings: HealthFinding[] = [];
  for (const node of groups.flat()) {
    const { constraints, unit, pii } = node.written;
    const own = { id: node.id, types: withoutNull(typesOfConstraints(constraints)), unit, pii: pii === true };
    const parents = [...node.relations.broader].flatMap((id) => traits.get(id) ?? []);
    let sum: Traits = own;
    for (const parent of parents) {
      findings.push(...conflicts(node, sum, parent, "its broader concept"));
      sum = {
        id: node.id,
        types: commonTypes([sum.types, parent.types]),
        unit: sum.unit ?? parent.unit,
        pii: sum.pii || parent.pii,
      };
    }
    if (pii === false && sum.pii) {
      const message = `pii: false has no effect, since ${parents.find((each) => each.pii)?.id} is broader and is personal data.`;
      findings.push(warning("conflicting_pii", node.id, node.problemAt(["pii"], message)));
    }
    traits.set(node.id, sum);
  }
  return [...findings, ...graph.exactMatches().flatMap((equals) => amongEquals(equals, traits))];
}

/** Two may disagree through a third that says nothing. Each is held to a first one for each type and unit. */
function amongEquals(equals: readonly ConceptNode[], traits: ReadonlyMap<string, Traits>): HealthFinding[] {
  const marked = equals.find(({ id }) => traits.get(id)?.pii);
  const firsts = new Map<string, Traits>();
  return equals
    .toSorted((a, b) => (a.id < b.id ? 1 : -1))
    .flatMap((node) => {
      const own = traits.get(node.id) as Traits;
      const findings = [...firsts.values()].flatMap((other) =>
        conflicts(node, own, other, "its exact match"),
      );
      const kind = `${typesText(own.types)} ${own.unit}`;
      if (findings.length === 0 && !firsts.has(kind)) firsts.set(kind, own);
      if (own.pii || !marked) return findings;
      const message = `${node.id} is not marked pii, but its exact match ${marked.id} is.`;
      return [...findings, warning("conflicting_pii", node.id, node.problemAt([], message))];
    });
}

function conflicts(node: ConceptNode, own: Traits, other: Traits, role: string): HealthFinding[] {
  const findings: HealthFinding[] = [];
  if (areDisjoint(own.types, other.types)) {
    const message = `${own.id} is ${typesText(own.types)}, but ${role} ${other.id} is ${typesText(other.types)}.`;
    findings.push(error("conflicting_types", own.id, node.problemAt(["constraints", "type"], message)));
  }
  if (own.unit !== undefined && other.unit !== undefined && own.unit !== other.unit) {
    const message = `${own.id} is in ${own.unit}, but ${role} ${other.id} is in ${other.unit}.`;
    findings.push(error("conflicting_units", own.id, node.problemAt(["unit"], message)));
  }
  return findings;
}
