// Which concepts to draw, so that a large scheme stays readable.

import type { ConceptSummary } from "../../../api/shapes/semantic.js";
import type { Drafted } from "./pending.js";

export const SCOPES = {
  top: "Top levels",
  all: "Whole scheme",
  near: "Neighbours",
  wide: "Neighbours, and theirs",
} as const;
export type Scope = keyof typeof SCOPES;

/** A scheme of more concepts opens at its top levels. */
export const ROOM = 60;
const MOST_FOUND = 100;

interface Wanted {
  readonly scheme: string;
  readonly scope: Scope;
  readonly selected: string | undefined;
  readonly search: string | undefined;
}

export interface Shown {
  readonly ids: ReadonlySet<string>;
  /** All that the search finds, of which the first are drawn. */
  readonly found: ReadonlySet<string>;
  /** How many narrower concepts of each are left out. */
  readonly folded: ReadonlyMap<string, number>;
}

function hasWords({ name, written }: ConceptSummary, search: string): boolean {
  const text = [name, written.label, written.definition, ...(written.alt_labels ?? [])]
    .join("\n")
    .toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function shownOf(
  { concepts, relationships }: Drafted,
  { scheme, scope, selected, search }: Wanted,
): Shown {
  const links = {
    up: new Map<string, string[]>(),
    down: new Map<string, string[]>(),
    any: new Map<string, string[]>(),
  };
  const join = (way: keyof typeof links, from: string, to: string) =>
    links[way].get(from)?.push(to) ?? links[way].set(from, [to]);
  for (const { from, relation, to } of relationships) {
    join("any", from, to);
    join("any", to, from);
    if (relation !== "broader") continue;
    join("up", from, to);
    join("down", to, from);
  }
  const step = (way: keyof typeof links, ids: Iterable<string>) => [
    ...new Set([...ids].flatMap((id) => links[way].get(id) ?? [])),
  ];
  const withBroader = (ids: Iterable<string>): Set<string> => {
    const reached = new Set(ids);
    for (const id of reached) for (const next of links.up.get(id) ?? []) reached.add(next);
    return reached;
  };

  const own = [...concepts.values()].filter((each) => each.scheme === scheme);
  const ownIds = new Set(own.map(({ id }) => id));
  const chosen = selected !== undefined && concepts.has(selected) ? [selected] : [];
  const found = search?.trim() ? own.filter((each) => hasWords(each, search)).map(({ id }) => id) : undefined;

  function topLevels(): string[] {
    const top = new Set([...ownIds].filter((id) => !links.up.get(id)?.some((up) => ownIds.has(up))));
    for (let level = [...top]; level.length > 0; ) {
      level = step("down", level).filter((id) => ownIds.has(id) && !top.has(id));
      if (top.size + level.length > ROOM) break;
      for (const id of level) top.add(id);
    }
    const edited = [
      ...own.flatMap(({ id, pending }) => (pending ? id : [])),
      ...relationships.flatMap(({ from, to, pending }) =>
        pending && (ownIds.has(from) || ownIds.has(to)) ? [from, to] : [],
      ),
    ];
    return [
      ...top,
      ...step("down", withBroader(chosen)),
      ...withBroader([...chosen, ...step("any", chosen), ...edited]),
    ];
  }
  function inScope(): Iterable<string> {
    if (found) return withBroader(found.slice(0, MOST_FOUND));
    const near = step("any", chosen);
    if (scope === "near" && chosen.length > 0) return [...withBroader(chosen), ...near];
    if (scope === "wide" && chosen.length > 0) return [...withBroader(chosen), ...near, ...step("any", near)];
    return scope === "all" || own.length <= ROOM ? [...ownIds, ...step("any", ownIds)] : topLevels();
  }

  const ids = new Set(inScope());
  const hiddenUnder = (id: string) => (links.down.get(id) ?? []).filter((each) => !ids.has(each)).length;
  return { ids, found: new Set(found), folded: new Map([...ids].map((id) => [id, hiddenUnder(id)])) };
}
