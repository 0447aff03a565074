import type { ContractSummary, VersionDetail } from "../../../api/shapes/contracts.js";
import type { QualityMetrics } from "../../../api/shapes/quality.js";
import { address } from "../../data/address.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { Card, Figures, Heading } from "../../parts/layout.js";
import { NoStore } from "../../parts/no-store.js";
import { qualityFigures } from "../../parts/quality-figures.js";
import { Empty, Loaded, Notice } from "../../parts/states.js";
import { type Location, setQuery } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { counted, duration } from "../../text/figures.js";
import { MEASURES } from "../../text/measures.js";
import { breachValue, thresholdLimit, thresholdName } from "../../text/thresholds.js";
import { Breaches } from "./breaches.js";
import { History } from "./history.js";

type Window = QualityMetrics["items"][number];

export function QualityPage({ query }: Location) {
  const { server } = useSession();
  const contracts = useEveryItem<ContractSummary>(["contracts"]);
  const metrics = useEveryItem<Window>(["quality", "metrics"], {}, { every: 3000 });
  const windows = (metrics.data ?? []).filter(({ route }) => route === (query.route ?? route));
  const names = contracts.data?.map(({ name }) => name) ?? [];
  const contract = query.contract ?? windows[0]?.contract ?? names[0];
  const watched = windows.filter((each) => each.contract === contract);
  // Where no route here judges by the contract, its thresholds come from its current version.
  const idle = metrics.data && watched.length === 0 && contracts.data?.find(({ name }) => name === contract);
  const detail = useAnswer<VersionDetail>(
    idle ? address(["contracts", idle.name, "versions", idle.version]) : null,
  );
  const routes = metrics.data?.filter((each) => each.contract === contract).map(({ route }) => route) ?? [];
  const chooser = (
    <>
      {(routes.length > 1 || query.route) && (
        <Select
          label="Route"
          value={query.route}
          options={[["", "All"], ...routes]}
          onChange={(route) => setQuery({ contract, route, cursor: null, before: null })}
        />
      )}
      <Select
        label="Contract"
        value={contract}
        options={names}
        onChange={(contract) => setQuery({ contract, route: null, cursor: null, before: null })}
      />
    </>
  );
  return (
    <>
      <Heading title="Quality" actions={contract !== undefined && chooser}>
        Each window's measures against the contract's thresholds.
      </Heading>
      <Loaded answer={metrics.data ? contracts : { ...metrics, data: undefined }}>
        {() =>
          contract === undefined ? (
            <div class="card">
              <Empty title="No contracts yet">
                Quality is measured for each contract that a route judges by.
              </Empty>
            </div>
          ) : (
            <>
              {watched.map((window) => (
                <CurrentWindow key={window.route} window={window} />
              ))}
              {server.keepsHistory && (
                <>
                  <History
                    contract={contract}
                    thresholds={(watched[0] ?? detail.data)?.thresholds ?? []}
                    query={query}
                  />
                  <Breaches contract={contract} route={query.route} cursor={query.cursor} />
                </>
              )}
              <NoStore so="it keeps no history and no past breaches" />
            </>
          )
        }
      </Loaded>
    </>
  );
}

function CurrentWindow({ window }: { window: Window }) {
  const others = window.breaches.filter(
    (breach) => !MEASURES.some(({ threshold }) => threshold === breach.threshold),
  );
  const size = `${counted(window.messages, "message")} in the last ${duration(window.windowSeconds)}`;
  return (
    <Card title={`Now on route ${window.route}`} actions={<span class="muted small">{size}</span>}>
      <Figures of={qualityFigures(window)} />
      {others.map((breach) => (
        <Notice key={thresholdName(breach)} tone="bad">
          <strong>Breached:</strong> {thresholdName(breach)} reached {breachValue(breach)}, and should be{" "}
          {thresholdLimit(breach)}.
        </Notice>
      ))}
    </Card>
  );
}
