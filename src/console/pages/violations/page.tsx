import { useRef } from "preact/hooks";
import type { Page } from "../../../api/shapes/basics.js";
import type { ViolationCause } from "../../../api/shapes/quality.js";
import { address } from "../../data/address.js";
import { write } from "../../data/request.js";
import { useAction } from "../../data/use-action.js";
import { useAnswer } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { ContractFilter } from "../../parts/contract-filter.js";
import { Button, Select } from "../../parts/controls.js";
import { Heading } from "../../parts/layout.js";
import { NoStore } from "../../parts/no-store.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty, Failure } from "../../parts/states.js";
import { CauseName, ContractLink, causeWords, Time } from "../../parts/values.js";
import { type Location, setQuery } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { count } from "../../text/figures.js";

type CauseState = ViolationCause["state"];

const VERBS: Record<CauseState, string> = {
  open: "Reopen",
  acknowledged: "Acknowledge",
  resolved: "Resolve",
};
const MOVES: Record<CauseState, CauseState[]> = {
  open: ["acknowledged", "resolved"],
  acknowledged: ["open", "resolved"],
  resolved: ["acknowledged", "open"],
};

/** A row keeps the place that it first had, so that a refresh does not move a button from under the pointer. */
function useSteadyOrder(page: Page<ViolationCause> | undefined): Page<ViolationCause> | undefined {
  const places = useRef(new Map<string, number>()).current;
  if (page === undefined) places.clear();
  const frequentFirst = page?.items.toSorted((a, b) => b.count - a.count) ?? [];
  for (const { id } of frequentFirst) if (!places.has(id)) places.set(id, places.size);
  return (
    page && {
      ...page,
      items: page.items.toSorted((a, b) => (places.get(a.id) ?? 0) - (places.get(b.id) ?? 0)),
    }
  );
}

export function ViolationsPage({ query: { contract, state, cursor } }: Location) {
  const { role } = useSession();
  const answer = useAnswer<Page<ViolationCause>>(address(["violations"], { contract, state, cursor }), {
    every: 5000,
  });
  const data = useSteadyOrder(answer.data);
  const change = useAction(
    (id: string, state: CauseState) => write("PUT", address(["violations", id, "state"]), { state }),
    answer.reload,
  );
  const moves = (cause: ViolationCause) => (
    <div class="row">
      {MOVES[cause.state].map((to, index) => (
        <Button
          key={index}
          label={`${VERBS[to]} ${causeWords(cause).join(" ")}`}
          onClick={() => change.run(cause.id, to)}
        >
          {VERBS[to]}
        </Button>
      ))}
    </div>
  );
  const filters = (
    <>
      <ContractFilter value={contract} />
      <Select
        label="State"
        value={state}
        options={[["", "All"], ...Object.keys(VERBS)]}
        onChange={(state) => setQuery({ state, cursor: null })}
      />
    </>
  );
  return (
    <>
      <Heading title="Violations" actions={filters}>
        By cause. Acknowledge what you are working on, and resolve what is mended.
      </Heading>
      <NoStore so="it keeps no violations" />
      <Failure error={change.error} />
      <div class="card">
        <PagedTable
          label="Violations"
          answer={{ ...answer, data }}
          cursor={cursor}
          idOf={({ id }) => id}
          empty={
            <Empty title={state ? `No ${state} violations` : "No violations"}>
              A route adds them to the store as it finds them.
            </Empty>
          }
          columns={[
            {
              name: "Cause",
              cell: (cause) => (
                <>
                  <CauseName of={cause} />
                  <p class="muted small">
                    {cause.severity} in <ContractLink name={cause.contract} /> · route {cause.route}
                  </p>
                </>
              ),
            },
            { name: "Count", kind: "number", cell: (cause) => count(cause.count) },
            { name: "First seen", cell: ({ firstSeen }) => <Time at={firstSeen} /> },
            { name: "Last seen", cell: ({ lastSeen }) => <Time at={lastSeen} /> },
            {
              name: "State",
              cell: ({ state, decision }) => (
                <>
                  <State of={state} />
                  {decision && state !== "open" && (
                    <p class="muted small">
                      by {decision.by}
                      {decision.note && `: ${decision.note}`}
                    </p>
                  )}
                </>
              ),
            },
            role === "write" && { name: "Change", cell: moves },
          ]}
        />
      </div>
    </>
  );
}
