import type { WatchedQuality } from "../../../api/shapes/quality.js";
import type { RouteHistory, RouteReport } from "../../../api/shapes/routes.js";
import { Chart } from "../../chart/chart.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { Card, Figures } from "../../parts/layout.js";
import { qualityFigures } from "../../parts/quality-figures.js";
import { Failure } from "../../parts/states.js";
import { CauseName } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { count, decimal, duration, exactPercent, percent } from "../../text/figures.js";
import { Flow } from "./flow.js";
import { Breaches } from "./route-table.js";
import { Holdups, Steering } from "./steering.js";

interface Props {
  readonly route: RouteReport;
  readonly step: "second" | "minute";
  readonly every: number;
  onChange(): void;
}

export function RouteCard({ route, step, every, onChange }: Props) {
  const history = useAnswer<RouteHistory>(address(["routes", route.name, "history"], { step }), { every });
  const points = (history.data?.points ?? []).map(({ at, violationRate, messages, seconds }) => ({
    at: Date.parse(at),
    value: violationRate,
    note: `${decimal(seconds > 0 ? messages / seconds : 0)} messages a second`,
  }));
  return (
    <Card
      title={route.name}
      badge={
        <>
          <State of={route.state} />
          <Breaches route={route} />
        </>
      }
      actions={
        <>
          <a class="button" href={link(["quality"], { route: route.name })}>
            Quality
          </a>
          {route.dlq !== null && (
            <a class="button" href={link(["dead-letters"], { route: route.name })}>
              Dead letters
            </a>
          )}
          <Steering route={route} onChange={onChange} />
        </>
      }
    >
      <Holdups route={route} onChange={onChange} />
      <Flow route={route} />
      <div class="split trend">
        <Chart
          title="Violation rate"
          points={points}
          limit={history.data?.maxViolationRate}
          span={step === "second" ? 60_000 : 1_800_000}
          format={percent}
          formatTick={exactPercent}
        />
        <FailingFields windows={route.quality} />
      </div>
      <Failure error={history.error?.unreachable ? undefined : history.error} />
      {route.quality.map((window) => (
        <div key={`${window.contract} ${window.output}`} class="window">
          <Figures
            of={[
              {
                name: `Last ${duration(window.windowSeconds)}`,
                value: count(window.messages),
                note:
                  route.quality.length > 1
                    ? `${window.contract}${window.output ? " (output)" : ""}`
                    : "messages",
              },
              ...qualityFigures(window),
            ]}
          />
        </div>
      ))}
    </Card>
  );
}

function FailingFields({ windows }: { windows: readonly WatchedQuality[] }) {
  const top = windows
    .flatMap(({ contract, topViolations }) => topViolations.map((each) => ({ ...each, contract })))
    .toSorted((a, b) => a.severity.localeCompare(b.severity) || b.count - a.count)
    .slice(0, 5);
  const most = Math.max(...top.map((each) => each.count));
  return (
    <div class="failing">
      <h3>Top failing fields</h3>
      {top.length === 0 && <p class="muted">Nothing has failed in this window.</p>}
      <ul>
        {top.map((each) => (
          <li key={[each.contract, each.path, each.code, each.rule].join(" ")}>
            <span>
              {windows.length > 1 && `${each.contract}: `}
              <CauseName of={each} />
              {each.severity === "warning" && <span class="muted"> (warning)</span>}
            </span>
            <span>{count(each.count)}</span>
            <span class="bar" style={{ width: `${(100 * each.count) / most}%` }} />
          </li>
        ))}
      </ul>
    </div>
  );
}
