// What replacing one graph of concepts with another would do to the contracts that are bound to it.

import type { Problem } from "../../errors/load-error.js";
import type { ConceptGraph } from "../../semantic/graph.js";
import { faultyBindings, newestOf } from "../../semantic/health/bindings.js";
import type { Usage } from "../../semantic/usage.js";

/** Concepts that would vanish from under a version that is not retired. Only versions in `visible` are named. */
export function removedInUse(
  before: ConceptGraph,
  after: ConceptGraph,
  usages: readonly Usage[],
  visible: readonly Usage[],
): Problem[] {
  const users = new Map<string, Set<Usage>>();
  for (const usage of usages.filter(({ status }) => status !== "retired"))
    for (const { concept } of usage.bindings)
      if (before.concepts.has(concept) && !after.concepts.has(concept))
        users.set(concept, (users.get(concept) ?? new Set()).add(usage));
  return [...users].map(([id, all]) => {
    const named = visible.filter((usage) => all.has(usage)).slice(0, 3);
    const rest = all.size - named.length;
    const who = [
      ...named.map(({ contract, version }) => `${contract} ${version}`),
      ...(rest > 0 ? [`${rest} ${named.length > 0 ? "more" : "of another team's versions"}`] : []),
    ];
    const message = `${id} is in use, by ${who.join(", ")}. Deprecate it, and remove it once every version that is bound to it is retired.`;
    return { file: id, message };
  });
}

/** What a reviewer should know, though no published version changes. */
export function cautions(
  before: ConceptGraph,
  after: ConceptGraph,
  touched: readonly string[],
  usages: readonly Usage[],
): Problem[] {
  const [was, is] = [before.personal(), after.personal()];
  const kept = new Set(touched.filter((id) => after.concepts.has(id)));
  const unmarked = [...kept]
    .filter((id) => was.has(id) && !is.has(id))
    .map((id) => ({ file: id, message: `${id} would no longer be personal data.` }));
  const republished = newestOf(usages).map((usage) => {
    const bindings = usage.bindings.filter(({ concept }) => kept.has(concept));
    const meanings = Object.fromEntries(bindings.map(({ concept }) => [concept, after.meaningOf(concept)]));
    return { ...usage, bindings, meanings, pinned: false };
  });
  const conflicts = faultyBindings(after, republished)
    .filter(({ severity }) => severity === "error")
    .map(({ file, message }) => ({ file, message: `in its next version, ${message}` }));
  return [...unmarked, ...conflicts];
}
