import type { Health } from "../../../api/shapes/semantic.js";
import { useAnswer } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { Card, Figures } from "../../parts/layout.js";
import { Empty, Loaded, Notice } from "../../parts/states.js";
import { Table } from "../../parts/table.js";
import { ContractLink } from "../../parts/values.js";
import { count, counted, percent } from "../../text/figures.js";
import { Capped } from "./capped.js";
import { ConceptLink } from "./links.js";
import { Top } from "./top.js";

export function HealthPage() {
  const answer = useAnswer<Health>("semantic/health");
  return (
    <>
      <Top tab="health" />
      <Loaded answer={answer}>
        {(health) =>
          health.concepts === 0 && health.contracts.length === 0 ? (
            <div class="card">
              <Empty title="No concepts yet">
                Once there is a scheme, this shows its faults, and how many fields are bound to it.
              </Empty>
            </div>
          ) : (
            <Report of={health} />
          )
        }
      </Loaded>
    </>
  );
}

function Report({
  of: { findings, errors, warnings, concepts, coverage, contracts, unread },
}: {
  of: Health;
}) {
  const unused = findings.filter(({ code }) => code === "unused_concept");
  const faults = findings.filter(({ code }) => code !== "unused_concept");
  const sum = (key: "bound" | "fields") => contracts.reduce((total, each) => total + each[key], 0);
  return (
    <>
      <div class="card padded">
        <Figures
          of={[
            {
              name: "Coverage",
              value: percent(coverage),
              note: `${count(sum("bound"))} of ${counted(sum("fields"), "field")}`,
            },
            { name: "Concepts", value: count(concepts) },
            {
              name: "Errors",
              value: count(errors),
              ...(errors > 0 && { note: "see below", alarm: { tone: "bad", word: "To mend" } }),
            },
            {
              name: "Warnings",
              value: count(warnings),
              note: unused.length > 0 ? "with unused concepts" : undefined,
            },
          ]}
        />
      </div>
      {unread.length > 0 && (
        <Notice tone="warn">
          These versions do not load here, so their bindings are unknown: {unread.join(", ")}.
        </Notice>
      )}
      <div class="split">
        <div class="stack">
          <Card title="Findings">
            {faults.length === 0 && (
              <Empty title="Nothing is wrong">
                No cycles, unknown concepts, or conflicting types or units.
              </Empty>
            )}
            <Capped of={faults} most={20} class="entries">
              {({ severity, code, concept, message }) => (
                <li key={`${code} ${message}`}>
                  <div class="row">
                    <State of={severity} />
                    {concept && <ConceptLink id={concept} />}
                    <code class="muted">{code}</code>
                  </div>
                  <p>{message}</p>
                </li>
              )}
            </Capped>
          </Card>
          {unused.length > 0 && (
            <Card title="Concepts that no field is bound to">
              <Capped of={unused} most={20} class="unused">
                {({ concept = "" }) => (
                  <li key={concept}>
                    <ConceptLink id={concept} />
                  </li>
                )}
              </Capped>
            </Card>
          )}
        </div>
        <Card title="Coverage" flush>
          {contracts.length === 0 ? (
            <Empty title="No contracts" />
          ) : (
            <Table
              slim
              label="Coverage"
              rows={contracts}
              columns={[
                {
                  name: "Contract",
                  cell: ({ contract, version }) => <ContractLink name={contract} version={version} />,
                },
                {
                  name: "Bound fields",
                  kind: "number",
                  cell: ({ bound, fields }) => (
                    <span class="covered">
                      {count(bound)} of {count(fields)}
                      <span
                        aria-hidden="true"
                        style={{ "--share": `${(100 * bound) / Math.max(fields, 1)}%` }}
                      />
                    </span>
                  ),
                },
              ]}
            />
          )}
        </Card>
      </div>
    </>
  );
}
