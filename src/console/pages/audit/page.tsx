import type { AuditEntry } from "../../../api/shapes/audit.js";
import type { Page } from "../../../api/shapes/basics.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { ContractFilter } from "../../parts/contract-filter.js";
import { Heading } from "../../parts/layout.js";
import { NoStore } from "../../parts/no-store.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { ContractLink, Time } from "../../parts/values.js";
import type { Location } from "../../shell/location.js";

export function AuditPage({ query: { contract, cursor } }: Location) {
  return (
    <>
      <Heading title="Audit log" actions={<ContractFilter value={contract} />}>
        Who published, retired, paused, replayed or started what. Newest first.
      </Heading>
      <NoStore so="this log ends with the process" />
      <div class="card">
        <PagedTable
          label="Audit log"
          answer={useAnswer<Page<AuditEntry>>(address(["audit"], { contract, cursor }))}
          cursor={cursor}
          empty={<Empty title="Nothing has been changed yet" />}
          columns={[
            { name: "When", kind: "tight", cell: ({ at }) => <Time at={at} /> },
            { name: "Who", kind: "tight", cell: ({ actor }) => actor },
            { name: "Action", kind: "tight", cell: ({ action }) => <strong>{action}</strong> },
            {
              name: "Contract",
              cell: ({ contract, version }) => contract && <ContractLink name={contract} version={version} />,
            },
            { name: "Route or pipeline", cell: ({ route }) => route },
            { name: "Detail", cell: ({ detail }) => detail },
          ]}
        />
      </div>
    </>
  );
}
