import { useState } from "preact/hooks";
import type { Change, ProposalDetail, Review } from "../../../api/shapes/semantic-proposals.js";
import { write } from "../../data/request.js";
import { useAction } from "../../data/use-action.js";
import { type Answer, useAnswer } from "../../data/use-answer.js";
import { Button } from "../../parts/controls.js";
import { Failure } from "../../parts/states.js";
import { useSession } from "../../shell/session.js";
import { Text } from "./form.js";
import { proposalLink } from "./links.js";

export const useReview = (changes: readonly Change[]): Answer<Review> =>
  useAnswer(changes.length > 0 ? "semantic/proposals/check" : null, { body: { changes }, settle: 300 });

interface Props {
  readonly changes: readonly Change[];
  readonly review: Answer<Review>;
  onProposed?(): void;
}

/** Makes a proposal of changes that have passed their check, and goes to it. */
export function Propose({ changes, review: { data, current }, onProposed }: Props) {
  const { name, role } = useSession();
  const [reason, setReason] = useState("");
  const action = useAction(
    () => write<ProposalDetail>("POST", "semantic/proposals", { reason, changes }),
    ({ number }) => {
      onProposed?.();
      location.hash = proposalLink(number);
    },
  );
  if (role !== "write")
    return <p class="muted">The token {name} may only read, so it cannot propose this.</p>;
  const isHopeless =
    current && data !== undefined && (data.problems.length > 0 || data.difference.length === 0);
  const isReady = !isHopeless && reason.trim() !== "";
  const submit = (event: Event): void => {
    event.preventDefault();
    if (isReady) void action.run();
  };
  return (
    <form class="stack tight" onSubmit={submit}>
      <div class="row bottom propose">
        <Text label="Reason" placeholder="Why, for the reviewer" value={reason} onChange={setReason} />
        <Button primary submit busy={action.busy} disabled={!isReady}>
          Propose
        </Button>
      </div>
      <Failure error={action.error} />
    </form>
  );
}
