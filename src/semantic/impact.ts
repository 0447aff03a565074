import { jsonEqual } from "../value/json-value.js";
import { isWithin, ROOT_PATH } from "../value/path.js";
import type { ConceptGraph } from "./graph.js";
import type { Usage } from "./usage.js";

export interface TouchedVersion extends Pick<Usage, "contract" | "version" | "status" | "team" | "pinned"> {
  readonly fields: readonly { readonly field: string; readonly concept: string }[];
}

export interface TouchedConsumer {
  readonly name: string;
  readonly contact?: string | undefined;
  readonly contract: string;
  readonly versions: readonly string[];
  /** Those of its fields that are touched. Undefined if it declares none, and so may read any. */
  readonly fields?: readonly string[] | undefined;
}

/** A pinned version keeps its verdicts; the change reaches its contract with the next version. */
export interface Impact {
  /** Full names: those asked about or changed, and the narrower ones that inherit from them. */
  readonly concepts: readonly string[];
  readonly versions: readonly TouchedVersion[];
  /** Of the versions that are not retired. */
  readonly consumers: readonly TouchedConsumer[];
}

/** All that a change to a concept would touch. */
export function impactOf(graph: ConceptGraph, id: string, usages: readonly Usage[]): Impact {
  return touchedBy(new Set(graph.reach([id], "narrower").map((node) => node.id)), usages);
}

/**
 * All that is touched if `after` replaces `before`. A new label or definition touches a concept's own fields;
 * new constraints, a new `pii` mark or a new unit touch those of the concepts that inherit them too.
 */
export function impactOfChange(before: ConceptGraph, after: ConceptGraph, usages: readonly Usage[]): Impact {
  const [reworded, redefined] = [new Set<string>(), new Set<string>()];
  for (const id of new Set([...before.concepts.keys(), ...after.concepts.keys()])) {
    const [old, now] = [before, after].map((graph) => graph.concepts.get(id));
    const [was, is] = [old, now].map((node) => {
      const { constraints = {}, pii = false, unit } = node?.written ?? {};
      return node && [constraints, pii, unit ?? null, [...node.relations.broader].sort()];
    });
    if (!jsonEqual(was ?? null, is ?? null)) redefined.add(id);
    else if (!jsonEqual(old?.written, now?.written)) reworded.add(id);
  }
  const heirs = [before, after].flatMap((graph) => graph.reach(redefined, "narrower")).map(({ id }) => id);
  return touchedBy(new Set([...redefined, ...heirs, ...reworded]), usages);
}

function touchedBy(concepts: ReadonlySet<string>, usages: readonly Usage[]): Impact {
  const versions: TouchedVersion[] = [];
  const consumers = new Map<string, TouchedConsumer>();
  for (const usage of usages) {
    const { contract, version, status, team, pinned } = usage;
    const fields = usage.bindings.flatMap(({ field, concept }) =>
      concepts.has(concept) ? { field, concept } : [],
    );
    if (fields.length === 0) continue;
    versions.push({ contract, version, status, team, pinned, fields });
    for (const { name, contact, fields: declared = [] } of status === "retired" ? [] : usage.consumers) {
      const read = declared.filter((own) =>
        placesLike(own, usage.repeats).some((place) => fields.some(({ field }) => overlaps(place, field))),
      );
      if (declared.length > 0 && read.length === 0) continue;
      const key = JSON.stringify([name, contract]);
      const known = consumers.get(key);
      const mayReadAny = declared.length === 0 || (known && !known.fields);
      consumers.set(key, {
        name,
        contact: known?.contact ?? contact,
        contract,
        versions: [...new Set([...(known?.versions ?? []), version])],
        fields: mayReadAny ? undefined : [...new Set([...(known?.fields ?? []), ...read])],
      });
    }
  }
  return { concepts: [...concepts], versions, consumers: [...consumers.values()] };
}

/** Bindings name only the first level of a recursive schema, so `manager.email` is also looked for as `email`. */
function placesLike(read: string, repeats: Usage["repeats"]): string[] {
  const places = new Set([read]);
  for (const place of places) {
    for (const { field, like } of repeats.filter((repeat) => overlaps(place, repeat.field))) {
      const below = isWithin(place, field) ? place.slice(field.length) : "";
      places.add(like === ROOT_PATH ? below.replace(/^\./, "") || ROOT_PATH : like + below);
    }
  }
  return [...places];
}

function overlaps(read: string, bound: string): boolean {
  const field = bound.replace(/(^|\.)\*.*/, "").replace(/\[\d+\]/g, "[]") || ROOT_PATH;
  return isWithin(read, field) || isWithin(field, read) || field === `[${JSON.stringify(read)}]`;
}
