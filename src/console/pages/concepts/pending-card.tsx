import type { Graph } from "../../../api/shapes/semantic.js";
import { Confirm } from "../../parts/confirm.js";
import { Card } from "../../parts/layout.js";
import { Failure } from "../../parts/states.js";
import { counted } from "../../text/figures.js";
import { Mark } from "./links.js";
import { subjectOf, toPropose } from "./pending.js";
import { Propose, useReview } from "./propose.js";
import { ImpactView, Objections } from "./review.js";
import type { Edits } from "./use-pending.js";
import { changeInWords } from "./words.js";

const markOf = (action: string) =>
  action.startsWith("add") ? "added" : action.startsWith("remove") ? "removed" : "changed";

export function PendingCard({ edits, graph }: { edits: Edits; graph: Graph }) {
  const changes = toPropose(edits.changes, graph);
  const review = useReview(changes);
  const { data, error, reload } = review;
  const discard = (
    <Confirm verb="Discard" question="Discard the pending edits?" act={async () => {}} onDone={edits.clear}>
      {counted(edits.changes.length, "edit")} will be lost.
    </Confirm>
  );
  return (
    <Card title="Pending edits" actions={discard}>
      <div class="stack">
        <ul class="lines-of">
          {edits.changes.map((change) => (
            <li key={subjectOf(change)} class="spread edit">
              <Mark of={markOf(change.action)} />
              <span>{changeInWords(change)}</span>
              <button
                type="button"
                class="as-link small"
                aria-label={`Undo: ${changeInWords(change)}`}
                onClick={() => edits.undo(change)}
              >
                Undo
              </button>
            </li>
          ))}
        </ul>
        <div class="stack tight" aria-live="polite">
          <Failure error={error} retry={reload} />
          {data && <Objections of={data} />}
          {data?.problems.length === 0 && data.difference.length === 0 && (
            <p class="muted">These edits change nothing.</p>
          )}
          {data?.impact && data.impact.concepts.length > 0 && (
            <>
              <h3>They would touch</h3>
              <ImpactView of={data.impact} />
            </>
          )}
        </div>
      </div>
      <Propose {...{ changes, review }} onProposed={edits.clear} />
    </Card>
  );
}
