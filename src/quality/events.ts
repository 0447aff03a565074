import type { CompiledContract } from "../contract/compiled-contract.js";
import type { ContractRef } from "../value/outcome.js";
import type { QualityReport } from "./report.js";
import type { Series } from "./series.js";
import type { Breach } from "./thresholds.js";

/** The start or the end of a breach. */
export interface BreachChange {
  readonly started: boolean;
  /** At its end, as it was last seen. */
  readonly breach: Breach;
  /** The leading version. */
  readonly contract: CompiledContract;
  readonly mode: "enforce" | "observe";
  /** A breach of this contract has paused the route. */
  readonly paused: boolean;
  readonly report: QualityReport;
  readonly at: number;
}

export interface QualityEvents {
  /** A count of 0 announces the series. */
  counted(contract: ContractRef, series: Series, count: number): void;
  breach(change: BreachChange): void;
  info(message: string): void;
  warning(message: string): void;
}
