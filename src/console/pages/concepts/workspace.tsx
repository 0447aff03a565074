import { useMemo, useRef, useState } from "preact/hooks";
import type { Graph, Relation, SchemeSummary } from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import { Button, Select } from "../../parts/controls.js";
import { Empty, Notice } from "../../parts/states.js";
import { type Location, link, linkWith } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { count } from "../../text/figures.js";
import { ConceptCard } from "./concept-card.js";
import { ConceptForm } from "./concept-form.js";
import { GraphCard } from "./graph-card.js";
import { type Drawn, drafted, draftedSchemes, schemeOf, subjectOf } from "./pending.js";
import { PendingCard } from "./pending-card.js";
import { relating } from "./relationships.js";
import { SchemeCard } from "./scheme-card.js";
import { SchemeForm } from "./scheme-form.js";
import { Top } from "./top.js";
import { usePending } from "./use-pending.js";

interface Props {
  readonly approved: Graph;
  readonly schemes: readonly SchemeSummary[];
  readonly query: Location["query"];
  reload(): void;
}

export function Workspace({ approved, schemes: approvedSchemes, query, reload }: Props) {
  const { role, server } = useSession();
  const edits = usePending(reload);
  const pendingCard = useRef<HTMLDivElement>(null);
  const [form, setForm] = useState<"new concept" | "concept" | "new scheme" | "scheme">();
  const [relation, onRelation] = useState<Relation>("broader");
  const graph = useMemo(() => drafted(approved, edits.changes), [approved, edits.changes]);
  const schemes = draftedSchemes(approvedSchemes, edits.changes);
  const wanted = query.scheme ?? (query.concept && schemeOf(query.concept));
  const scheme = schemes.find(({ name }) => name === wanted) ?? schemes[0];
  const concept = graph.concepts.get(query.concept ?? "");
  const mayPropose = role === "write" && server.keepsHistory;
  const mayEdit = (name: string | undefined) =>
    mayPropose && schemes.some((each) => each.name === name && !each.readOnly && each.pending !== "removed");
  const go = (scheme: string, concept: string | null) => {
    location.hash = linkWith({ scheme, concept, q: null });
  };

  function buttons(kind: "concept" | "scheme", { pending }: Drawn<object>, removal: Change) {
    const made = edits.changes.find((each) => subjectOf(each) === subjectOf(removal));
    const removed = pending === "removed" ? made : undefined;
    if (!removed && !mayEdit(schemeOf(subjectOf(removal)))) return undefined;
    // One button removes and keeps, so that the keyboard's focus stays on it.
    return (
      <div class="row">
        <Button label={`Edit the ${kind}`} disabled={removed !== undefined} onClick={() => setForm(kind)}>
          Edit
        </Button>
        <Button
          label={`${removed ? "Keep" : "Remove"} the ${kind}`}
          onClick={() => (removed ? edits.undo(removed) : edits.add(removal))}
        >
          {removed ? "Keep" : "Remove"}
        </Button>
      </div>
    );
  }
  function join(from: string, to: string): void {
    const change = relating(graph, from, relation, to);
    if (typeof change !== "string") edits.add(change);
  }
  const editing =
    mayEdit(concept?.scheme) && concept?.pending !== "removed"
      ? { relation, onRelation, onEdit: edits.add }
      : undefined;
  const onClose = () => setForm(undefined);
  const missing =
    query.concept !== undefined && !concept
      ? `concept ${query.concept}`
      : wanted && wanted !== scheme?.name && `scheme ${wanted}`;

  const choices = (
    <>
      {scheme && (
        <Select
          label="Scheme"
          value={scheme.name}
          options={schemes.map(({ name }) => name)}
          onChange={(name) => go(name, null)}
        />
      )}
      {mayPropose && <Button onClick={() => setForm("new scheme")}>Add a scheme</Button>}
      {mayPropose && (
        <a class="button" href={link(["concepts", "yaml"])}>
          Import
        </a>
      )}
    </>
  );
  return (
    <>
      <Top tab="" actions={choices} />
      {scheme?.readOnly && (
        <Notice tone="plain">{scheme.readOnly.replace(/^t/, "T").replaceAll("`", "")}.</Notice>
      )}
      {missing && <Notice tone="warn">There is no {missing}.</Notice>}
      {scheme ? (
        <div class="split concepts">
          <div class="stack">
            <GraphCard
              {...{ graph, scheme: scheme.name, selected: concept?.id, search: query.q, show: query.show }}
              onJoin={editing && join}
              actions={
                <>
                  {edits.changes.length > 0 && (
                    <button type="button" class="as-link small" onClick={() => pendingCard.current?.focus()}>
                      {count(edits.changes.length)} pending
                    </button>
                  )}
                  {mayEdit(scheme.name) && (
                    <Button primary onClick={() => setForm("new concept")}>
                      Add a concept
                    </Button>
                  )}
                </>
              }
            />
            {edits.changes.length > 0 && (
              <div ref={pendingCard} tabIndex={-1}>
                <PendingCard edits={edits} graph={approved} />
              </div>
            )}
          </div>
          {concept ? (
            <ConceptCard
              key={concept.id}
              {...{ concept, graph, editing }}
              actions={buttons("concept", concept, {
                action: "remove_concept",
                concept: concept.id,
                revision: concept.revision ?? undefined,
              })}
            />
          ) : (
            <SchemeCard
              scheme={scheme}
              actions={buttons("scheme", scheme, { action: "remove_scheme", scheme: scheme.name })}
            />
          )}
        </div>
      ) : (
        <div class="card">
          <Empty title="No concepts yet">
            A concept says once what a value means, for every field that names it with <code>concept:</code>.{" "}
            {server.keepsHistory
              ? "Add a scheme here, or push one with weir store push."
              : "This Weir has no store, so put a scheme's file among its contracts."}
          </Empty>
        </div>
      )}
      {scheme && (form === "concept" || form === "new concept") && (
        <ConceptForm
          {...{ graph, onClose }}
          {...(form === "concept" && concept
            ? { concept, scheme: concept.scheme }
            : { concept: undefined, scheme: scheme.name, under: editing && concept?.id })}
          onEdit={(id, changes) => {
            edits.add(...changes);
            if (form === "new concept") go(scheme.name, id);
          }}
        />
      )}
      {(form === "scheme" || form === "new scheme") && (
        <SchemeForm
          scheme={form === "scheme" ? scheme : undefined}
          taken={schemes.map(({ name }) => name)}
          onClose={onClose}
          onEdit={(name, change) => {
            edits.add(change);
            go(name, null);
          }}
        />
      )}
    </>
  );
}
