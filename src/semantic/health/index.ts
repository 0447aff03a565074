import type { ConceptGraph } from "../graph.js";
import type { Usage } from "../usage.js";
import { faultyBindings, newestOf } from "./bindings.js";
import { cycles } from "./cycles.js";
import { error, type HealthFinding, warning } from "./finding.js";
import { Hierarchy } from "./hierarchy.js";
import { disagreements } from "./inheritance.js";
import { skosClashes } from "./skos.js";

export type Coverage = Pick<Usage, "contract" | "version" | "fields" | "bound">;

export interface Health {
  /** Errors first. */
  readonly findings: readonly HealthFinding[];
  /** Of each contract's newest version, and its drafts. */
  readonly coverage: readonly Coverage[];
}

/** Empty where there are no concepts. */
export function healthOf(graph: ConceptGraph, usages: readonly Usage[]): Health {
  const newest = newestOf(usages);
  if (graph.schemes.length === 0 && usages.every(({ bindings }) => bindings.length === 0))
    return { findings: [], coverage: [] };
  // A folder of pulled versions has no schemes, and needs none.
  const isOnlyPinned = ({ code, severity }: HealthFinding) =>
    graph.schemes.length === 0 && code === "unknown_concept" && severity === "warning";
  const findings = [
    ...schemeHealth(graph),
    ...faultyBindings(graph, newest),
    ...unused(graph, usages),
  ].filter((finding) => !isOnlyPinned(finding));
  return {
    findings: findings.sort((a, b) => Number(a.severity === "warning") - Number(b.severity === "warning")),
    coverage: newest.map(({ contract, version, fields, bound }) => ({ contract, version, fields, bound })),
  };
}

/** What is wrong with the schemes themselves, whatever is bound to them. */
export function schemeHealth(graph: ConceptGraph): HealthFinding[] {
  const hierarchy = new Hierarchy(graph);
  return [
    ...graph.problems.map((problem) => error("unknown_concept", undefined, problem)),
    ...cycles(graph, hierarchy),
    ...skosClashes(graph, hierarchy),
    ...disagreements(graph, hierarchy),
  ];
}

/** A concept is in use if a field is bound to it or to a narrower one. An entity or event is by its related ones too. */
function unused(graph: ConceptGraph, usages: readonly Usage[]): HealthFinding[] {
  const bound = usages.flatMap(({ status, bindings }) =>
    status === "retired" ? [] : bindings.map(({ concept }) => concept),
  );
  const ids = (starts: readonly string[]) => new Set(graph.reach(starts, "broader").map(({ id }) => id));
  const inherited = ids(bound);
  const wholes = [...graph.concepts.values()].filter(
    ({ written: { type }, relations }) =>
      (type === "entity" || type === "event") && [...relations.related].some((id) => inherited.has(id)),
  );
  const used = ids([...bound, ...wholes.map(({ id }) => id)]);
  return [...graph.concepts.values()]
    .filter(({ id, written }) => !used.has(id) && !written.deprecated)
    .map((node) =>
      warning("unused_concept", node.id, node.problemAt([], `no field is bound to ${node.id}.`)),
    );
}
