import type { ContractSummary } from "../../../api/shapes/contracts.js";
import type { QualityMetrics } from "../../../api/shapes/quality.js";
import { useEveryItem } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { Card, Figures, Heading } from "../../parts/layout.js";
import { NoStore } from "../../parts/no-store.js";
import { qualityFigures } from "../../parts/quality-figures.js";
import { Empty, Loaded, Notice } from "../../parts/states.js";
import { type Location, setQuery } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { counted, duration } from "../../text/figures.js";
import { breachValue, thresholdLimit, thresholdName } from "../../text/thresholds.js";
import { Breaches } from "./breaches.js";
import { History } from "./history.js";

export function QualityPage({ query }: Location) {
  const { server } = useSession();
  const contracts = useEveryItem<ContractSummary>(["contracts"]);
  const metrics = useEveryItem<QualityMetrics["items"][number]>(["quality", "metrics"], {}, { every: 3000 });
  const windows = (metrics.data ?? []).filter(({ route }) => route === (query.route ?? route));
  const names = contracts.data?.map(({ name }) => name) ?? [];
  const contract = query.contract ?? windows[0]?.contract ?? names[0];
  const watched = windows.filter((each) => each.contract === contract);
  const chooser = (
    <Select
      label="Contract"
      value={contract}
      options={names}
      onChange={(contract) => setQuery({ contract, route: null, cursor: null, before: null })}
    />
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
                <Card
                  key={window.route}
                  title={`Now on route ${window.route}`}
                  actions={
                    <span class="muted small">
                      {counted(window.messages, "message")} in the last {duration(window.windowSeconds)}
                    </span>
                  }
                >
                  <Figures of={qualityFigures(window)} />
                  {window.breaches.length > 0 && (
                    <Notice tone="bad">
                      {window.breaches.map((breach) => (
                        <p key={thresholdName(breach)}>
                          {thresholdName(breach)} is {breachValue(breach)}, and should be{" "}
                          {thresholdLimit(breach)}.
                        </p>
                      ))}
                    </Notice>
                  )}
                </Card>
              ))}
              {server.keepsHistory && (
                <>
                  <History
                    contract={contract}
                    version={
                      watched[0]?.version ?? contracts.data?.find(({ name }) => name === contract)?.version
                    }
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
