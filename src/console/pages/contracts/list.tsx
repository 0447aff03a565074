import type { Page } from "../../../api/shapes/basics.js";
import type { ContractSummary } from "../../../api/shapes/contracts.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { Select } from "../../parts/controls.js";
import { Heading } from "../../parts/layout.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import type { Column } from "../../parts/table.js";
import { Chips, ContractLink } from "../../parts/values.js";
import { type Location, link, setQuery } from "../../shell/location.js";
import { STATUSES } from "./versions.js";

export function ContractList({ query: { q = "", status, cursor } }: Pick<Location, "query">) {
  const path = address(["contracts"], { q: q.trim(), status, cursor });
  const answer = useAnswer<Page<ContractSummary>>(path, { settle: 150 });
  const controls = (
    <>
      <label class="field">
        <span>Search</span>
        <input
          type="search"
          size={28}
          maxLength={256}
          placeholder="Name, team, domain or tag"
          value={q}
          onInput={(event) => setQuery({ q: event.currentTarget.value, cursor: null })}
        />
      </label>
      <Select
        label="Status"
        value={status}
        options={[["", "All"], ...STATUSES]}
        onChange={(status) => setQuery({ status, cursor: null })}
      />
      <a class="button" href={link(["editor"])}>
        New contract
      </a>
    </>
  );
  const nothing =
    q || status ? (
      <Empty title="No contract matches">Try fewer words, or another status.</Empty>
    ) : (
      <Empty title="No contracts yet">
        Write one in the editor, or load a folder with <code>weir store seed</code>.
      </Empty>
    );
  return (
    <>
      <Heading title="Contracts" actions={controls}>
        Each at its current version.
      </Heading>
      <div class="card">
        <PagedTable
          label="Contracts"
          answer={answer}
          cursor={cursor}
          empty={nothing}
          idOf={({ name }) => name}
          columns={columnsFor(answer.data?.items ?? [])}
        />
      </div>
    </>
  );
}

const columnsFor = (rows: readonly ContractSummary[]): (Column<ContractSummary> | false)[] => [
  {
    name: "Contract",
    cell: ({ name, description, tags }) => (
      <>
        <strong>
          <ContractLink name={name} />
        </strong>{" "}
        <Chips of={tags} />
        <p class="muted small">{description}</p>
      </>
    ),
  },
  {
    name: "Version",
    kind: "tight",
    cell: ({ version, versions }) => (
      <>
        {version} {versions.length > 1 && <span class="muted small">and {versions.length - 1} more</span>}
      </>
    ),
  },
  { name: "Status", cell: ({ status }) => <State of={status} /> },
  { name: "Owner", cell: ({ team }) => team },
  rows.some(({ domain }) => domain) && { name: "Domain", cell: ({ domain }) => domain },
  rows.some(({ routes }) => routes.length > 0) && { name: "Routes", cell: ({ routes }) => routes.join(", ") },
];
