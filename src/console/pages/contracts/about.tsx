import type { ComponentChildren } from "preact";
import type { VersionDetail } from "../../../api/shapes/contracts.js";
import { Card, Facts } from "../../parts/layout.js";
import { Table } from "../../parts/table.js";
import { Chips, MaybeLink, Time } from "../../parts/values.js";
import { thresholdLimit, thresholdName } from "../../text/thresholds.js";

interface Party {
  readonly name: string;
  readonly team?: string;
  readonly contact?: string;
  readonly repository?: string;
}

function listed<Item>(items: readonly Item[] | undefined, show: (item: Item) => ComponentChildren) {
  if (items === undefined || items.length === 0) return undefined;
  return (
    <ul>
      {items.map((item, index) => (
        <li key={index}>{show(item)}</li>
      ))}
    </ul>
  );
}

const party = ({ name, team, contact, repository }: Party) => (
  <>
    {name}
    {team && <span class="muted"> ({team})</span>}
    {[contact, repository].map(
      (text) =>
        text && (
          <p key={text} class="small">
            <MaybeLink text={text} />
          </p>
        ),
    )}
  </>
);

export function About({ contract }: { contract: VersionDetail }) {
  const { owner, stewards, producers, consumers, domain, documentation, service_levels } =
    contract.governance;
  const { tags, compatibility, strict, sunset, publishedAt, publishedBy, thresholds } = contract;
  return (
    <div class="stack">
      <Card title="About">
        <Facts
          of={[
            ["Owner", owner ? party({ name: owner.team, contact: owner.contact }) : "Nobody is named"],
            ["Stewards", listed(stewards, party)],
            ["Producers", listed(producers, party)],
            ["Consumers", listed(consumers, party)],
            ["Domain", domain],
            ["Tags", tags.length > 0 && <Chips of={tags} />],
            ["Compatibility", compatibility],
            ["Strict", strict && "Keys that the schema does not name are violations"],
            ["Service levels", listed(Object.entries(service_levels ?? {}), (level) => level.join(": "))],
            ["Documentation", listed(documentation, (text) => <MaybeLink text={text} />)],
            ["Sunset", sunset],
            [
              "Published",
              publishedAt && (
                <>
                  <Time at={publishedAt} /> {publishedBy && `by ${publishedBy}`}
                </>
              ),
            ],
          ]}
        />
      </Card>
      {thresholds.length > 0 && (
        <Card title="Quality" flush>
          <Table
            slim
            label="Thresholds"
            rows={thresholds}
            columns={[
              { name: "Measure", cell: thresholdName },
              { name: "Limit", kind: "number", cell: thresholdLimit },
            ]}
          />
        </Card>
      )}
    </div>
  );
}
