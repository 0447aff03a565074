import type { Page } from "../../../api/shapes/basics.js";
import type { BreachEpisode } from "../../../api/shapes/quality.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Badge } from "../../parts/badge.js";
import { Card } from "../../parts/layout.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { duration } from "../../text/figures.js";
import { breachValue, thresholdLimit, thresholdName } from "../../text/thresholds.js";

function stateOf({ startedAt, endedAt }: BreachEpisode) {
  if (endedAt === null) return <Badge tone="bad">not ended</Badge>;
  return (
    <Badge tone="good">ended after {duration((Date.parse(endedAt) - Date.parse(startedAt)) / 1000)}</Badge>
  );
}

export function Breaches({ contract, route, cursor }: { contract: string; route?: string; cursor?: string }) {
  const path = address(["quality", "breaches"], { contract, route, cursor, limit: 20 });
  return (
    <Card title="Breaches" flush>
      <PagedTable
        label="Breaches"
        answer={useAnswer<Page<BreachEpisode>>(path, { every: 5000 })}
        cursor={cursor}
        empty={<Empty title="No breaches">No threshold of {contract} is known to have been passed.</Empty>}
        columns={[
          { name: "Started", cell: ({ startedAt }) => <Time at={startedAt} /> },
          { name: "Measure", cell: thresholdName },
          { name: "At the start", kind: "number", cell: breachValue },
          { name: "Threshold", cell: thresholdLimit },
          {
            name: "Route",
            cell: ({ route, host }) => (
              <>
                {route} <span class="muted small">on {host}</span>
              </>
            ),
          },
          { name: "State", cell: stateOf },
        ]}
      />
    </Card>
  );
}
