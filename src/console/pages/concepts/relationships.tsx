import { useState } from "preact/hooks";
import type { Relation, Relationship } from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import { Button, Select } from "../../parts/controls.js";
import { Notice } from "../../parts/states.js";
import { linkWith } from "../../shell/location.js";
import { Capped } from "./capped.js";
import { Text } from "./form.js";
import { Mark } from "./links.js";
import { type Drafted, type Drawn, fullName, oneWay, schemeOf } from "./pending.js";
import { RELATIONS, shortName } from "./words.js";

const KINDS: Relation[] = ["broader", "narrower", "related", "exact_match", "close_match"];
const FROM_THE_OTHER_END: Partial<Record<Relationship["relation"], string>> = {
  broader: "Narrower",
  replaced_by: "Replaces",
};

/** The change that relates two concepts, or why there is none. */
export function relating(graph: Drafted, from: string, relation: Relation, to: string): Change | string {
  const target = graph.concepts.get(to);
  if (!target || target.pending === "removed") return `There is no concept ${to}.`;
  if (from === to) return "A concept cannot have a relationship with itself.";
  const line = oneWay(from, relation, to);
  const isThere = graph.relationships.some(
    (each) =>
      each.from === line.from &&
      each.relation === line.relation &&
      each.to === line.to &&
      each.pending !== "removed",
  );
  return isThere ? "They have this relationship already." : { action: "add_relationship", ...line };
}

export interface Relating {
  /** The kind that the form and a drag in the graph add. */
  readonly relation: Relation;
  onRelation(relation: Relation): void;
  onEdit(change: Change): void;
}

interface Props {
  readonly id: string;
  readonly graph: Drafted;
  /** Undefined where nothing can be edited. */
  readonly editing: Relating | undefined;
}

export function Relationships({ id, graph, editing }: Props) {
  const scheme = schemeOf(id);
  const order = [...Object.values(RELATIONS).map(({ words }) => words), "Replaces"];
  const own = graph.relationships
    .filter(({ from, to }) => from === id || to === id)
    .map((line) => ({
      line,
      other: line.from === id ? line.to : line.from,
      words: (line.from !== id && FROM_THE_OTHER_END[line.relation]) || RELATIONS[line.relation].words,
    }))
    .sort((a, b) => order.indexOf(a.words) - order.indexOf(b.words) || a.other.localeCompare(b.other));
  const button = ({ from, relation, to, pending }: Drawn<Relationship>, other: string, what: string) => {
    if (!editing || relation === "replaced_by" || graph.concepts.get(other)?.pending === "removed")
      return null;
    const [verb, action] =
      pending === "removed"
        ? (["Keep", "add_relationship"] as const)
        : (["Remove", "remove_relationship"] as const);
    return (
      <button
        type="button"
        class="as-link small"
        aria-label={`${verb} ${what}`}
        onClick={() => editing.onEdit({ action, from, relation, to })}
      >
        {verb}
      </button>
    );
  };
  return (
    <section class="stack tight">
      <h3>Relationships</h3>
      {own.length === 0 && <p class="muted">None.</p>}
      <Capped of={own} most={12} class="lines-of">
        {({ line, other, words }) => (
          <li key={`${words} ${other}`} class="spread">
            <span class="muted small kind">{words}</span>
            <span class="other">
              <a title={other} href={linkWith({ concept: other, scheme: null })}>
                {shortName(other, scheme)}
              </a>
              {line.pending && <Mark of={line.pending} />}
            </span>
            {button(line, other, `${words.toLowerCase()} ${shortName(other, scheme)}`)}
          </li>
        )}
      </Capped>
      {editing && <RelationshipForm {...{ id, graph, editing }} />}
    </section>
  );
}

function RelationshipForm({ id, graph, editing }: Props & { editing: Relating }) {
  const [target, setTarget] = useState("");
  const [fault, setFault] = useState<string>();
  const scheme = schemeOf(id);
  function submit(event: Event): void {
    event.preventDefault();
    const name = target.trim();
    const change = name ? relating(graph, id, editing.relation, fullName(scheme, name)) : "Name a concept.";
    setFault(typeof change === "string" ? change : undefined);
    if (typeof change === "string") return;
    editing.onEdit(change);
    setTarget("");
  }
  return (
    <form class="stack tight" onSubmit={submit}>
      <div class="relate">
        <Select
          label="Add as"
          value={editing.relation}
          options={KINDS.map((kind) => [kind, RELATIONS[kind].words] as const)}
          onChange={(kind) => editing.onRelation(kind as Relation)}
        />
        <Text
          label="Concept"
          code
          value={target}
          suggestions={[...graph.concepts.keys()].flatMap((other) =>
            other === id ? [] : shortName(other, scheme),
          )}
          onChange={setTarget}
        />
        <Button submit label="Add the relationship">
          Add
        </Button>
      </div>
      <p class="muted small">Or drag the dot on its corner in the graph to the other concept.</p>
      <div role="alert">{fault && <Notice tone="bad">{fault}</Notice>}</div>
    </form>
  );
}
