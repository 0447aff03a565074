import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import type { Route } from "../route/route.js";
import type { Store } from "../store/store.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import type { RateHistory } from "./route-history.js";

export interface Steered {
  readonly route: Route;
  readonly totals: Readonly<Record<string, number>>;
  readonly history: RateHistory;
}

/** What the API needs of the process that serves it: a sidecar, or `weir serve`, which has no routes. */
export interface Host {
  readonly telemetry: Telemetry;
  readonly routes: readonly Steered[];
  /** What is in force now. */
  current(): {
    readonly config: Pick<Config, "routes" | "registry" | "limits" | "extensions" | "store">;
    readonly catalog: Catalog;
  };
  /** Undefined without a `store` section. */
  readonly store: Store | undefined;
  /** Resolves when the routes that fetch have stopped. */
  drain(): Promise<void>;
  /** Resolves when routes that follow the store have taken up a change to it, or a short time has passed. */
  contractsChanged(): Promise<void>;
}
