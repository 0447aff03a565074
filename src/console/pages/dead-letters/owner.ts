import { address, type Query } from "../../data/address.js";
import type { Location } from "../../shell/location.js";

/** Whose dead letters the page shows. */
export interface Owner {
  readonly kind: "route" | "pipeline";
  readonly name: string;
  /** The run whose parameters choose a pipeline's queue. */
  readonly run?: string;
}

/** The one that the page's address names, or else the first. */
export function ownerAmong(
  { route, pipeline, run }: Location["query"],
  routes: readonly string[],
  pipelines: readonly string[],
): Owner | undefined {
  if (pipeline !== undefined) return { kind: "pipeline", name: pipeline, run };
  const name = route ?? routes[0];
  if (name !== undefined) return { kind: "route", name };
  return pipelines[0] === undefined ? undefined : { kind: "pipeline", name: pipelines[0] };
}

/** For a link that stays with this owner. */
export const queryOf = ({ kind, name, run }: Owner): Query => ({ [kind]: name, run });

export const lettersOf = ({ kind, name, run }: Owner, rest: readonly string[], query?: Query): string =>
  address([`${kind}s`, name, "dead-letters", ...rest], { ...query, run });
