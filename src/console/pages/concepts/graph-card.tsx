import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { Forest, type ForestEdge, type ForestNode } from "../../graph/forest.js";
import { Legend } from "../../graph/lines.js";
import { Select } from "../../parts/controls.js";
import { Empty } from "../../parts/states.js";
import { linkWith, setQuery } from "../../shell/location.js";
import { count, counted } from "../../text/figures.js";
import type { Drafted } from "./pending.js";
import { ROOM, SCOPES, type Scope, shownOf } from "./scope.js";
import { RELATIONS } from "./words.js";

interface Props {
  readonly graph: Drafted;
  readonly scheme: string;
  readonly selected: string | undefined;
  readonly search: string | undefined;
  readonly show: string | undefined;
  readonly actions: ComponentChildren;
  readonly onJoin: ((from: string, to: string) => void) | undefined;
}

function drawing(graph: Drafted, wanted: Parameters<typeof shownOf>[1]) {
  const { ids, found, folded } = shownOf(graph, wanted);
  const isForeign = (scheme: string) => Number(scheme !== wanted.scheme);
  const nodes = [...graph.concepts.values()]
    .filter(({ id }) => ids.has(id))
    .sort(
      (a, b) =>
        isForeign(a.scheme) - isForeign(b.scheme) || a.id.localeCompare(b.id, "en", { numeric: true }),
    )
    .map(({ id, scheme, name, pii, written, pending }): ForestNode => {
      const kind = written.deprecated ? "deprecated" : (written.type ?? "concept");
      const note = [isForeign(scheme) ? `in ${scheme}` : kind, pii && "pii"].filter(Boolean).join(" · ");
      return {
        id,
        label: written.label ?? name,
        note,
        pending,
        found: found.has(id),
        folded: folded.get(id),
      };
    });
  const lines = graph.relationships.filter(({ from, to }) => ids.has(from) && ids.has(to));
  const edges = lines.map(
    ({ relation, ...ends }): ForestEdge => ({
      ...ends,
      line: RELATIONS[relation].line,
      toParent: relation === "broader",
    }),
  );
  const kinds = Object.entries(RELATIONS).flatMap(([kind, look]) =>
    lines.some(({ relation }) => relation === kind) ? look : [],
  );
  const marks = (["added", "removed"] as const)
    .filter((mark) => lines.some(({ pending }) => pending === mark))
    .map((pending) => ({ line: "plain" as const, pending, words: `To be ${pending}` }));
  return { nodes, edges, found: found.size, legend: [...kinds, ...marks] };
}

export function GraphCard({ graph, scheme, selected, search, show, actions, onJoin }: Props) {
  const size = [...graph.concepts.values()].filter((each) => each.scheme === scheme).length;
  const usual = size > ROOM ? "top" : "all";
  const offered = (Object.keys(SCOPES) as Scope[]).filter(
    (scope) => scope === "all" || (scope === "top" ? size > ROOM : selected !== undefined),
  );
  const scope = offered.find((each) => each === show) ?? usual;
  const { nodes, edges, found, legend } = useMemo(
    () => drawing(graph, { scheme, scope, selected, search }),
    [graph, scheme, scope, selected, search],
  );
  const own = nodes.filter(({ id }) => graph.concepts.get(id)?.scheme === scheme).length;
  const tally = search?.trim()
    ? `${count(found)} of ${count(size)} found`
    : own < size
      ? `${count(own)} of ${counted(size, "concept")}`
      : counted(size, "concept");
  return (
    <section class="card" aria-label="Graph">
      <div class="card-head toolbar">
        <div class="row bottom">
          <label class="field">
            <span>Search</span>
            <input
              type="search"
              value={search ?? ""}
              onInput={(event) => setQuery({ q: event.currentTarget.value })}
            />
          </label>
          <Select
            label="Show"
            value={scope}
            options={offered.map((each) => [each, SCOPES[each]] as const)}
            onChange={(chosen) => setQuery({ show: chosen === usual ? null : chosen, q: null })}
          />
        </div>
        <div class="row">{actions}</div>
      </div>
      {nodes.length === 0 ? (
        <Empty title={size === 0 ? "This scheme has no concepts yet" : "No concept has these words"}>
          {size > 0 && "The search looks in this scheme's names, labels and definitions."}
        </Empty>
      ) : (
        <Forest
          label={`The concepts of ${scheme}`}
          {...{ nodes, edges, selected, onJoin }}
          onSelect={(id) => {
            location.hash = linkWith({ scheme, concept: id === selected ? null : id });
          }}
        />
      )}
      <div class="graph-foot">
        {legend.length > 0 && <Legend of={legend} />}
        <span class="muted small" role="status">
          {tally}
        </span>
      </div>
    </section>
  );
}
