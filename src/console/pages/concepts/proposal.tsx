import { useState } from "preact/hooks";
import type { ProposalDetail } from "../../../api/shapes/semantic-proposals.js";
import { address } from "../../data/address.js";
import { write } from "../../data/request.js";
import { useAnswer } from "../../data/use-answer.js";
import { Confirm } from "../../parts/confirm.js";
import { Card, Facts } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { Text } from "./form.js";
import { Mark } from "./links.js";
import { Differences, ImpactView, Objections } from "./review.js";
import { Top } from "./top.js";

export function ProposalPage({ number }: { number: string }) {
  const answer = useAnswer<ProposalDetail>(address(["semantic", "proposals", number]));
  return (
    <>
      <Top key={answer.data?.state} tab="proposals" />
      <Loaded answer={answer}>{(proposal) => <Proposal of={proposal} onDecided={answer.reload} />}</Loaded>
    </>
  );
}

interface Props {
  readonly of: ProposalDetail;
  onDecided(): void;
}

function Proposal({ of, onDecided }: Props) {
  const { number, state, reason, proposedBy, proposedAt, schemes, decision, difference, impact } = of;
  const schemeLinks = schemes.map((scheme) => (
    <a key={scheme} href={link(["concepts"], { scheme })}>
      {scheme}
    </a>
  ));
  return (
    <>
      <Card title={`Proposal ${number}`} badge={<Mark of={state} />}>
        <p class="reason">{reason}</p>
        <Facts
          of={[
            ["Proposed by", proposedBy],
            ["Proposed at", <Time at={proposedAt} />],
            ["Schemes", <span class="row">{schemeLinks}</span>],
            ["Decided by", decision?.by],
            ["Decided at", decision && <Time at={decision.at} />],
            ["Note", decision?.note],
          ]}
        />
        <Objections of={of} />
        {state === "open" && <Decision {...{ of, onDecided }} />}
      </Card>
      <div class={impact ? "split" : "stack"}>
        <Card title="Difference">
          <Differences of={difference} />
        </Card>
        {impact && (
          <Card title="What it would touch">
            <ImpactView of={impact} />
          </Card>
        )}
      </div>
    </>
  );
}

function Decision({
  of: { number, problems, cannotApprove, cannotReject, cannotWithdraw },
  onDecided,
}: Props) {
  const [note, setNote] = useState("");
  const choices = [
    ["Withdraw", cannotWithdraw, "It changes nothing, and cannot be opened again."],
    ["Reject", cannotReject, "It changes nothing, and cannot be opened again."],
    [
      "Approve",
      cannotApprove ?? problems[0],
      "Versions that are published from now on take these definitions.",
    ],
  ] as const;
  const offered = choices.filter(([, barred]) => !barred);
  const decide = (verb: string) =>
    write("POST", `semantic/proposals/${number}/${verb.toLowerCase()}`, { note: note.trim() || undefined });
  return (
    <>
      {offered.length > 0 && (
        <div class="row bottom propose">
          <Text label="Note" placeholder="Optional" value={note} onChange={setNote} />
          {offered.map(([verb, , consequence]) => (
            <Confirm
              key={verb}
              verb={verb}
              question={`${verb} proposal ${number}?`}
              act={() => decide(verb)}
              onDone={onDecided}
            >
              {consequence}
            </Confirm>
          ))}
        </div>
      )}
      {cannotApprove && <p class="muted small">You cannot approve it: {cannotApprove}.</p>}
    </>
  );
}
