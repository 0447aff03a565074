import "./overview.css";
import type { RouteList } from "../../../api/shapes/routes.js";
import { useAnswer } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { Heading } from "../../parts/layout.js";
import { NoRoutes } from "../../parts/no-routes.js";
import { Empty, Loaded } from "../../parts/states.js";
import { type Location, setQuery } from "../../shell/location.js";
import { RouteCard } from "./route-card.js";
import { RouteTable } from "./route-table.js";

const STEPS = [
  ["second", "Last 5 minutes"],
  ["minute", "Last 6 hours"],
] as const;

export function OverviewPage({ query }: Location) {
  const answer = useAnswer<RouteList>("routes", { every: 2000 });
  const step = query.step === "minute" ? "minute" : "second";
  const all = answer.data?.routes ?? [];
  const shown = all.filter(({ name }) => name === (query.route ?? name));
  const filters = (
    <>
      {(all.length > 1 || query.route) && (
        <Select
          label="Route"
          value={query.route}
          options={[["", "All"], ...all.map(({ name }) => name)]}
          onChange={(route) => setQuery({ route })}
        />
      )}
      <Select label="Charts" value={step} options={STEPS} onChange={(step) => setQuery({ step })} />
    </>
  );
  return (
    <>
      <Heading title="Overview" actions={all.length > 0 && filters}>
        What each route of this process is doing now.
      </Heading>
      <Loaded answer={answer}>
        {() => (
          <>
            {all.length === 0 && <NoRoutes />}
            {all.length > 0 && shown.length === 0 && <Empty title={`There is no route ${query.route}`} />}
            {shown.length > 1 && <RouteTable routes={shown} />}
            {shown.map((route) => (
              <RouteCard
                key={route.name}
                route={route}
                step={step}
                // However many routes there are, the charts stay well inside the API's rate limit.
                every={Math.max(step === "minute" ? 15_000 : 2000, shown.length * 400)}
                onChange={answer.reload}
              />
            ))}
          </>
        )}
      </Loaded>
    </>
  );
}
