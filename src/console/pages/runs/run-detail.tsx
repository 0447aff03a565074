import type { Run } from "../../../api/shapes/runs.js";
import { State } from "../../parts/badge.js";
import { Card, Facts, type Figure, Figures } from "../../parts/layout.js";
import { Notice } from "../../parts/states.js";
import { Table } from "../../parts/table.js";
import { CauseName, Chips, Params, Time } from "../../parts/values.js";
import { count, duration, percent } from "../../text/figures.js";
import { RunQuality } from "./run-quality.js";
import { starterOf, TONES } from "./run-state.js";

function figuresOf({ counts, dryRun, durationMs }: Run): Figure[] {
  const { read, delivered, filtered, rejected, warned } = counts;
  const share = (part: number) => (read > 0 ? percent(part / read) : "");
  const pace =
    read > 0 && durationMs >= 1000 ? `${count(Math.round((read * 1000) / durationMs))} a second` : "";
  const warnings = warned > 0 ? ` · ${count(warned)} warned` : "";
  return [
    { name: "Read", value: count(read), note: pace },
    {
      name: dryRun ? "Would be delivered" : "Delivered",
      value: count(delivered),
      note: share(delivered) + warnings,
    },
    { name: "Filtered", value: count(filtered), note: share(filtered) },
    { name: dryRun ? "Would be rejected" : "Rejected", value: count(rejected), note: share(rejected) },
    { name: "Time", value: duration(durationMs / 1000) },
  ];
}

export function RunDetail({ run }: { run: Run }) {
  const { status, counts, error, watermark, topViolations } = run;
  const isWhole = status === "succeeded" || status === "breached";
  const shares = [
    ["good", counts.delivered],
    ["plain", counts.filtered],
    ["bad", counts.rejected],
  ] as const;
  const reasons = Object.entries(run.rejectedBy).map(([reason, records]) => `${reason}: ${count(records)}`);
  const code = (text: string | null | undefined) => text && <code>{text}</code>;
  return (
    <>
      {status === "interrupted" ? (
        <Notice tone="bad">
          Its process went silent, as when it is killed. These are the last figures that it saved.
        </Notice>
      ) : (
        error && (
          <Notice tone={status === "running" ? "warn" : TONES[status]}>
            {status === "running" && "Waiting: "}
            {error.message}
          </Notice>
        )
      )}
      <Card title={status === "running" ? "Records so far" : "Records"}>
        <Figures of={figuresOf(run)} />
        {/* Short of the end of its source, a full bar would seem to say that it is done. */}
        <div class="run-shares" aria-hidden="true" hidden={!isWhole || counts.read === 0}>
          {shares.map(
            ([tone, records]) => records > 0 && <span key={tone} class={tone} style={{ flex: records }} />,
          )}
        </div>
        <div class="run-facts">
          <Facts
            of={[
              ["From", code(run.from)],
              ["To", code(run.to)],
              ["Dead letters", code(run.dlq)],
              ["Rejected for", reasons.length > 0 && <Chips of={reasons} />],
              ["Started", <Time key="start" at={run.startedAt} />],
              ["Finished", run.finishedAt && <Time at={run.finishedAt} />],
              ["Started by", starterOf(run)],
              [status === "stopped" ? "Stopped by" : "Asked to stop by", run.cancelledBy],
              ["Host", run.host],
              ["Parameters", Object.keys(run.params).length > 0 && <Params of={run.params} />],
              ["Watermark before", watermark && (code(watermark.before) ?? "none")],
              ["Watermark after", watermark && (code(watermark.after) ?? "none")],
            ]}
          />
        </div>
      </Card>
      {topViolations.length > 0 && (
        <Card title="Top violations" flush>
          <Table
            slim
            label="Top violations"
            rows={topViolations}
            columns={[
              { name: "Cause", cell: (cause) => <CauseName of={cause} /> },
              { name: "Severity", cell: ({ severity }) => <State of={severity} /> },
              { name: "Count", kind: "number", cell: (cause) => count(cause.count) },
            ]}
          />
        </Card>
      )}
      {run.quality
        .filter(({ report }) => report.messages + report.breaches.length > 0)
        .map((each, index) => (
          <RunQuality key={index} of={each} />
        ))}
    </>
  );
}
