import type { Page } from "../../../api/shapes/basics.js";
import type { ProposalSummary } from "../../../api/shapes/semantic-proposals.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { NoStore } from "../../parts/no-store.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { type Location, setQuery } from "../../shell/location.js";
import { count } from "../../text/figures.js";
import { Mark, proposalLink } from "./links.js";
import { Top } from "./top.js";

const countsText = ({ counts }: ProposalSummary): string =>
  Object.entries(counts)
    .flatMap(([what, many]) => (many > 0 ? `${count(many)} ${what}` : []))
    .join(", ");

export function ProposalsPage({ query: { state, cursor } }: Pick<Location, "query">) {
  const answer = useAnswer<Page<ProposalSummary>>(address(["semantic", "proposals"], { state, cursor }), {
    every: 5000,
  });
  const filter = (
    <Select
      label="State"
      value={state}
      options={[["", "All"], "open", "approved", "rejected", "withdrawn"]}
      onChange={(state) => setQuery({ state, cursor: null })}
    />
  );
  return (
    <>
      <Top tab="proposals" actions={filter} />
      <NoStore so="it takes no proposals" />
      <div class="card">
        <PagedTable
          label="Proposals"
          {...{ answer, cursor }}
          idOf={({ number }) => String(number)}
          empty={
            <Empty title={state ? `No ${state} proposals` : "No proposals"}>
              Edits in the graph become a proposal, and bind once it is approved.
            </Empty>
          }
          columns={[
            { name: "Proposal", kind: "tight", cell: ({ number }) => number },
            {
              name: "Reason",
              cell: (each) => (
                <>
                  <a class="clamped" href={proposalLink(each.number)}>
                    {each.reason}
                  </a>
                  <p class="muted small">
                    {countsText(each)} in {each.schemes.join(", ")}
                  </p>
                </>
              ),
            },
            { name: "By", kind: "tight", cell: ({ proposedBy }) => proposedBy },
            { name: "When", cell: ({ proposedAt }) => <Time at={proposedAt} /> },
            { name: "State", cell: ({ state }) => <Mark of={state} /> },
          ]}
        />
      </div>
    </>
  );
}
