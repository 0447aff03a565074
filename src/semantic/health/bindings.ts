import semver from "semver";
import type { Meaning } from "../../enforcer/meaning.js";
import { commonTypes, type Types } from "../../enforcer/schema/types.js";
import { jsonEqual } from "../../value/json-value.js";
import { typesOfConstraints } from "../constraints.js";
import type { ConceptGraph } from "../graph.js";
import type { Binding, Usage } from "../usage.js";
import { error, type HealthFinding, warning } from "./finding.js";
import { areDisjoint, typesText, withoutNull } from "./inheritance.js";

interface Use extends Binding {
  /** As `email of orders 1.2.0`. */
  readonly subject: string;
  readonly contract: string;
  readonly version: string;
  readonly meaning: Meaning;
  readonly pinned: boolean;
}

/**
 * Each contract's highest released version that is not retired, and its drafts above that.
 * An older one cannot be edited, so nothing could be done about what is found in it.
 */
export function newestOf(usages: readonly Usage[]): Usage[] {
  const highest = new Map<string, string>();
  const living = usages.filter(({ status }) => status !== "retired");
  for (const { contract, version, status } of living) {
    const isReleased = status !== "draft" && !semver.prerelease(version);
    if (isReleased && semver.gte(version, highest.get(contract) ?? version)) highest.set(contract, version);
  }
  return living.filter(({ contract, version }) => semver.gte(version, highest.get(contract) ?? version));
}

/** What is wrong between fields and their concepts, and between the fields of one concept. */
export function faultyBindings(graph: ConceptGraph, usages: readonly Usage[]): HealthFinding[] {
  const byConcept = new Map<string, Use[]>();
  for (const { contract, version, bindings, meanings, pinned } of usages) {
    for (const binding of bindings) {
      const uses = byConcept.get(binding.concept) ?? [];
      const meaning = meanings[binding.concept] as Meaning;
      const subject = `${binding.field} of ${contract} ${version}`;
      uses.push({ ...binding, subject, contract, version, meaning, pinned });
      byConcept.set(binding.concept, uses);
    }
  }
  return [...byConcept].flatMap(([id, uses]) => [
    ...standing(graph, id, uses),
    ...typeConflicts(uses),
    ...unitConflicts(uses),
  ]);
}

const at = ({ place }: Use, message: string) => ({ ...place, message });

function standing(graph: ConceptGraph, id: string, uses: readonly Use[]): HealthFinding[] {
  const node = graph.concepts.get(id);
  if (!node) {
    return uses.map((use) =>
      (use.pinned ? warning : error)(
        "unknown_concept",
        id,
        at(use, `${use.subject} is bound to ${id}, which no scheme has.`),
      ),
    );
  }
  const today = graph.meaningOf(id);
  const advice = node.successor === undefined ? "" : ` Use ${node.successor}.`;
  return uses.flatMap((use) => {
    if (node.written.deprecated)
      return warning(
        "deprecated_concept",
        id,
        at(use, `${use.subject} is bound to ${id}, which is deprecated.${advice}`),
      );
    if (!use.pinned || jsonEqual(use.meaning, today)) return [];
    const lacks = today.pii && !use.meaning.pii ? ", which is not marked pii" : "";
    const message = `${use.subject} keeps an earlier definition of ${id}${lacks}. A new version takes today's.`;
    return warning("outdated_concept", id, at(use, message));
  });
}

function typeConflicts(uses: readonly Use[]): HealthFinding[] {
  const asked = new Map<Meaning, Types>();
  const rivalOf = rivals(
    ({ types }) => typesText(types),
    (a, b) => areDisjoint(a.types, b.types),
  );
  return uses.flatMap((use) => {
    const { concept, meaning, subject, types } = use;
    if (!asked.has(meaning))
      asked.set(
        meaning,
        withoutNull(commonTypes(Object.values(meaning.constraints).map(typesOfConstraints))),
      );
    const said = `${subject} is ${typesText(types)}, but`;
    if (areDisjoint(types, asked.get(meaning))) {
      const message = `${said} its concept ${concept} is ${typesText(asked.get(meaning))}, so no value can pass.`;
      return error("conflicting_types", concept, at(use, message));
    }
    const other = rivalOf(use);
    if (!other) return [];
    const message = `${said} ${other.subject} is ${typesText(other.types)}, and both are bound to ${concept}.`;
    return error("conflicting_types", concept, at(use, message));
  });
}

function unitConflicts(uses: readonly Use[]): HealthFinding[] {
  const rivalOf = rivals(
    ({ unit }) => unit,
    (a, b) => a.unit !== b.unit,
  );
  return uses.flatMap((use) => {
    const { concept, meaning, subject, unit } = use;
    if (unit === undefined) return [];
    const conflict = (other: string) =>
      error("conflicting_units", concept, at(use, `${subject} is in ${unit}, but ${other}.`));
    if (meaning.unit !== undefined)
      return unit === meaning.unit ? [] : conflict(`its concept ${concept} is in ${meaning.unit}`);
    const other = rivalOf(use);
    return other ? conflict(`${other.subject} is in ${other.unit}, and both are bound to ${concept}`) : [];
  });
}

/** Gives for each field, in turn, an earlier one that it clashes with. One that clashes is no measure for the rest. */
function rivals(traitOf: (use: Use) => string | undefined, clash: (a: Use, b: Use) => boolean) {
  /** By trait, of which there are few. */
  const earlier = new Map<string | undefined, [Use, ...Use[]]>();
  return (use: Use): Use | undefined => {
    for (const alike of earlier.values()) {
      const rival = clash(alike[0], use) && alike.find((other) => mustAgree(other, use));
      if (rival) return rival;
    }
    if (!earlier.get(traitOf(use))?.push(use)) earlier.set(traitOf(use), [use]);
    return undefined;
  };
}

/**
 * A draft may differ from the version that it will follow, and so may the options of one union.
 * After a concept has changed, fields may differ until each contract has its next version.
 */
const mustAgree = (a: Use, b: Use): boolean =>
  (a.contract !== b.contract || (a.version === b.version && a.field !== b.field)) &&
  jsonEqual(a.meaning, b.meaning);
