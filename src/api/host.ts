import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import type { RunHandle, RunRequest } from "../pipeline/summary.js";
import type { DeadLetterQueue } from "../repair/queue.js";
import type { Route } from "../route/route.js";
import type { Store } from "../store/store.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import type { RateHistory } from "./route-history.js";

export interface Steered {
  readonly route: Route;
  readonly totals: Readonly<Record<string, number>>;
  readonly history: RateHistory;
}

export interface ParameterEntry {
  readonly name: string;
  /** Null for one that must be given. */
  readonly default: string | null;
  readonly pattern: string | null;
  readonly description: string | null;
}

/** A pipeline as the configuration has it. No variable or parameter is filled in, but a secret may be typed in. */
export interface PipelineEntry {
  readonly name: string;
  readonly description: string | null;
  /** The team that owns every one of its contracts, if one does and they load. */
  readonly team: string | null;
  readonly params: readonly ParameterEntry[];
  /** The file or folder that holds it. */
  readonly file: string;
  /** One YAML mapping, with its comments. A folder's files are joined. */
  readonly text: string;
  /** What `text` parses to. */
  readonly written: Readonly<Record<string, unknown>>;
  /** What keeps it from running whatever its parameters, such as an unset variable. */
  readonly problems: readonly string[];
}

export interface Pipelines {
  list(): Promise<readonly PipelineEntry[]>;
  /**
   * Resolves once the run has begun, or to "busy" while the pipeline has another. Throws a WeirError: `not_found`
   * for the name, `invalid_input` for the request, `unavailable` during a stop, and others for the configuration.
   */
  start(name: string, request: RunRequest, startedBy: string | null): Promise<RunHandle | "busy">;
  /** Its `dlq`, to read. `params` are an earlier run's as recorded, in place of the defaults. Throws a WeirError. */
  deadLetters(name: string, params: RunRequest["params"]): Promise<DeadLetterQueue>;
  /** This process's runs, newest first: all that go on, and the last few that have ended. */
  recent(): readonly RunHandle[];
}

/** What the API needs of the process that serves it: a sidecar, or `weir serve`, which has no routes. */
export interface Host {
  readonly telemetry: Telemetry;
  readonly routes: readonly Steered[];
  /** Undefined where none is configured, and no route ends by itself. */
  readonly pipelines?: Pipelines | undefined;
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
