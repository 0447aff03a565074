import type { RouteReport } from "../../../api/shapes/routes.js";
import { Badge, State } from "../../parts/badge.js";
import { Table } from "../../parts/table.js";
import { linkWith } from "../../shell/location.js";
import { count, counted, percent } from "../../text/figures.js";

export function Breaches({ route }: { route: RouteReport }) {
  const { length } = route.quality.flatMap(({ breaches }) => breaches);
  return length > 0 ? <Badge tone="bad">{counted(length, "threshold")} breached</Badge> : null;
}

/** A message that an output contract has seen is in the first contract's window too, where it was not invalid. */
function inWindow({ quality }: RouteReport, key: "messages" | "invalid"): number {
  const inputs = quality.filter(({ output }) => !output);
  const windows = key === "messages" && inputs.length > 0 ? inputs : quality;
  return windows.reduce((sum, window) => sum + window[key], 0);
}

/** Which of many routes needs a look. */
export function RouteTable({ routes }: { routes: readonly RouteReport[] }) {
  return (
    <div class="card">
      <Table
        label="Routes"
        rows={routes}
        idOf={({ name }) => name}
        columns={[
          { name: "Route", cell: ({ name }) => <a href={linkWith({ route: name })}>{name}</a> },
          {
            name: "State",
            cell: (route) => (
              <div class="row">
                <State of={route.state} />
                <Breaches route={route} />
              </div>
            ),
          },
          { name: "In the window", kind: "number", cell: (route) => count(inWindow(route, "messages")) },
          {
            name: "Violation rate",
            kind: "number",
            cell: (route) => {
              const messages = inWindow(route, "messages");
              return percent(messages === 0 ? null : inWindow(route, "invalid") / messages);
            },
          },
        ]}
      />
    </div>
  );
}
