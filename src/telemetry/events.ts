import type { CompiledContract } from "../contract/compiled-contract.js";
import type { WeirError } from "../errors/weir-error.js";
import type { QualityEvents } from "../quality/events.js";
import type { Batch, Origin, Position } from "../transport/ports.js";
import type { Backlog } from "../transport/transport.js";
import type { Outcome } from "../value/outcome.js";

export const ROUTE_STATES = ["starting", "running", "waiting", "paused", "halted", "stopped"] as const;
export type RouteState = (typeof ROUTE_STATES)[number];

export const ROLES = ["from", "to", "dlq", "registry"] as const;
/** Few routes have a user's function, so its series is not among those that all start with. */
export type Role = (typeof ROLES)[number] | "function";

/** What a route reports. `Telemetry` turns each into metrics and a log line; a command may listen too. */
export interface RouteEvents extends QualityEvents {
  /** `isStaged`: transforms or an output contract follow the first verdict. */
  contractsInForce(
    contracts: readonly CompiledContract[],
    shadows: readonly CompiledContract[],
    isStaged?: boolean,
  ): void;
  /** The batch's first messages were stored and acknowledged, with these outcomes. */
  settled(batch: Batch, outcomes: readonly Outcome[], startedAt: number): void;
  /** A dead letter was stored without its payload. */
  truncated(origin: Origin, position: Position | null): void;
  /** A message keeps its place because of its verdict, and its origin waits. */
  held(origin: Origin, position: Position | null, cause: string, halts: boolean): void;
  /** A source, a sink, the registry or a user's function failed, and will be tried again. */
  failure(role: Role, error: WeirError): void;
  recovered(role: Role): void;
  /** The loop could not go on. */
  halted(error: unknown): void;
  lag(origin: Origin, messages: number | undefined): void;
  backlog(origin: Origin, backlog: Backlog): void;
}

const ignore = (): void => {};

export const NO_EVENTS: RouteEvents = {
  contractsInForce: ignore,
  settled: ignore,
  truncated: ignore,
  held: ignore,
  failure: ignore,
  recovered: ignore,
  halted: ignore,
  lag: ignore,
  backlog: ignore,
  counted: ignore,
  breach: ignore,
  info: ignore,
  warning: ignore,
};
