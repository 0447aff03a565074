import type { Run } from "../../../api/shapes/runs.js";
import { Badge } from "../../parts/badge.js";
import { Card, Figures } from "../../parts/layout.js";
import { Table } from "../../parts/table.js";
import { ContractLink } from "../../parts/values.js";
import { count, counted, percent } from "../../text/figures.js";
import { MEASURES } from "../../text/measures.js";
import { breachValue, thresholdLimit, thresholdName } from "../../text/thresholds.js";

const RESULTS = { ok: "good", breached: "warn", unjudged: "plain" } as const;

/** One contract's report on the whole run. */
export function RunQuality({
  of: { contract, version, report, thresholds },
}: {
  of: Run["quality"][number];
}) {
  const measured = MEASURES.filter(({ measure }) => measure !== "freshness" || report.freshness !== null);
  const rules = Object.entries(report.rules);
  const gaps = Object.entries(report.fields).filter(([, share]) => share !== null && share < 1);
  const about = (
    <span class="muted small">
      {counted(report.messages, "record")} judged by <ContractLink name={contract} version={version} />
    </span>
  );
  return (
    <div class="run-quality">
      <Card title={`Quality: ${contract}`} actions={about}>
        <Figures
          of={measured.map(({ title, measure, format }) => ({ name: title, value: format(report[measure]) }))}
        />
        {thresholds.length > 0 && (
          <Table
            label={`Thresholds of ${contract}`}
            rows={thresholds}
            columns={[
              { name: "Threshold", cell: thresholdName },
              { name: "Limit", cell: thresholdLimit },
              { name: "This run", cell: breachValue },
              {
                name: "Result",
                cell: ({ status, needs }) => (
                  <>
                    <Badge tone={RESULTS[status]}>{status}</Badge>{" "}
                    {needs !== undefined && <span class="muted small">needs {counted(needs, "record")}</span>}
                  </>
                ),
              },
            ]}
          />
        )}
        {rules.length + gaps.length > 0 && (
          <div class="split even">
            {rules.length > 0 && (
              <Table
                slim
                label={`Rules of ${contract}`}
                rows={rules}
                columns={[
                  { name: "Rule", cell: ([name]) => <code>{name}</code> },
                  { name: "Failed", kind: "number", cell: ([, { failed }]) => count(failed) },
                  { name: "Pass rate", kind: "number", cell: ([, { passRate }]) => percent(passRate) },
                ]}
              />
            )}
            {gaps.length > 0 && (
              <Table
                slim
                label={`Incomplete fields of ${contract}`}
                rows={gaps}
                columns={[
                  { name: "Incomplete field", cell: ([name]) => <code>{name}</code> },
                  { name: "Filled", kind: "number", cell: ([, share]) => percent(share) },
                ]}
              />
            )}
          </div>
        )}
      </Card>
    </div>
  );
}
