// How a system describes itself to the configuration. This side of a transport loads no driver:
// `create` and `diagnose` import theirs when a route uses them.

import type { IncomingMessage, ServerResponse } from "node:http";
import type { z } from "zod";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { WeirError } from "../errors/weir-error.js";
import type { Limits } from "../value/limits.js";
import type { Origin, Sink, Source } from "./ports.js";

export type Role = "from" | "to" | "dlq";

/** An address with its options and its connection's settings, checked and with defaults filled in. */
export interface Endpoint<Options = unknown, Connection = unknown> {
  readonly scheme: string;
  /** What follows `scheme:`. It may hold credentials. */
  readonly target: string;
  /** The whole address, fit to print. */
  readonly address: string;
  readonly options: Options;
  readonly connection: Connection;
}

/** Where a consumer group that has no offsets yet begins. */
export type Start = "earliest" | "latest" | { readonly time: number } | { readonly group: string };

/**
 * What a source that ends has read by then: the `whole` of something that stays where it is, only what is
 * `incremental` to its watermark, or what can be read only `once`, as from a pipe.
 */
export type Extent = "whole" | "incremental" | "once";

/** Where an incremental source keeps how far it has come. Both methods throw a WeirError. */
export interface Watermark {
  /** What the last run left; undefined before the first. */
  read(): Promise<string | undefined>;
  /**
   * For a source to call once all that `mark` covers is committed, and for the last time before `next` says that
   * it has ended. It may be kept back until then.
   */
  advance(mark: string): Promise<void>;
}

export interface TransportEvents {
  /** Something failed that the transport is retrying by itself. The route shows as waiting until `recovered`. */
  outage(error: WeirError): void;
  /** Cheap, and harmless when there was no outage. */
  recovered(): void;
  info(message: string): void;
  warning(message: string): void;
  /** Messages not yet acknowledged; undefined when the origin is no longer this replica's. */
  lag(origin: Origin, messages: number | undefined): void;
  /** How near the origin's backlog is to being deleted unread. `lag(origin, undefined)` withdraws it. */
  backlog?(origin: Origin, backlog: Backlog): void;
}

export interface Backlog {
  /** The timestamp of the oldest message not yet acknowledged; undefined when there is none. */
  readonly oldestAt: number | undefined;
  /** How long the system keeps a message; undefined when it is for ever, or cannot be learnt. */
  readonly retentionMs: number | undefined;
}

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => void;

export interface TransportContext {
  readonly role: Role;
  readonly route: string;
  /** `NAMESPACE.ROUTE`: the consumer group, and the prefix of other names that the route owns. */
  readonly group: string;
  /** The source is only looked at: the route observes, and has no `to`. */
  readonly readOnly: boolean;
  readonly exactlyOnce: boolean;
  readonly start: Start;
  /** A source ends once it is drained, instead of waiting for more. */
  readonly untilIdle: boolean;
  /** The route's contract takes an array as a whole message. */
  readonly describesArrays?: boolean;
  /** The leading version of each of the route's contracts, which give a table's cells their types. */
  readonly contracts?: readonly CompiledContract[];
  /** The leading version of each contract that describes what `to` is given; none if that is not known. */
  readonly outputContracts?: readonly CompiledContract[];
  /** The same as of now, on a route that reloads. */
  readonly outputContractsNow?: () => readonly CompiledContract[];
  /** That of the route's source; undefined for a stream. */
  readonly extent?: Extent | undefined;
  /** Without it, an incremental source reads from its start and remembers nothing. */
  readonly watermark?: Watermark | undefined;
  /** The parameters of this run, which a query binds as `:name`. */
  readonly params?: Readonly<Record<string, string>>;
  /** Where relative paths start. */
  readonly folder: string;
  readonly limits: Limits;
  readonly events: TransportEvents;
  /** Serves a path on Weir's HTTP port, until the returned function is called. */
  listen(path: string, handler: RequestHandler): () => void;
}

/** One line of `weir doctor`. */
export interface Diagnosis {
  readonly status: "ok" | "warning" | "failed";
  readonly message: string;
  /** What to ask the system's owners for, as a command or a sentence. */
  readonly request?: string;
  /** The largest message that the topic or queue takes, on the line that tells it. */
  readonly maxBytes?: number;
}

export interface Side<Port, Options, Connection> {
  /** The keys of an address's long form, beside `address` and `connection`. A strict object. */
  readonly options: z.ZodType<Options>;
  /** Its messages are JSON values alone, with no key, headers or timestamp: a file's lines, a table's rows. */
  readonly valuesOnly?: boolean;
  /** For a source that ends by itself, which makes its route a pipeline. Undefined for a stream. */
  extent?(endpoint: Endpoint<Options, Connection>): Extent | undefined;
  /**
   * For an incremental source: what, beside its printable address, decides which records it reads and what its mark
   * means, as plain JSON. A mark is kept for each value, so it holds the parameters in use and no credential.
   */
  identity?(endpoint: Endpoint<Options, Connection>, params: Readonly<Record<string, string>>): unknown;
  /** For a sink: whether a run that reads its whole source replaces what is there. */
  replaces?(endpoint: Endpoint<Options, Connection>): boolean;
  /** Why this endpoint cannot serve the route, if that shows without connecting. */
  refusal?(endpoint: Endpoint<Options, Connection>, route: RouteFacts): string | undefined;
  create(endpoint: Endpoint<Options, Connection>, context: TransportContext): Promise<Port>;
  /**
   * A source that leaves no trace: it joins no group, and its commits acknowledge nothing. It ends at the end
   * that it saw when it opened. Where looking could cost a message, it refuses to open.
   */
  look?(endpoint: Endpoint<Options, Connection>, context: TransportContext, span: Span): Promise<Port>;
  /** Checks the system without consuming or writing anything. Reports failures instead of throwing. */
  diagnose?(endpoint: Endpoint<Options, Connection>, context: TransportContext): Promise<Diagnosis[]>;
}

/** The part of a stream to look at: all of it, unless one of these is given. */
export interface Span {
  /** Only this many of the newest messages. */
  readonly last?: number | undefined;
  /** Only those from this time on, in milliseconds since 1970. */
  readonly since?: number | undefined;
}

export type RouteFacts = Pick<TransportContext, "role" | "readOnly" | "folder">;

export interface Transport<SourceOptions = unknown, SinkOptions = unknown, Connection = unknown> {
  readonly scheme: string;
  /** As `kafka:TOPIC`, for messages. */
  readonly form: string;
  /** The section of weir.yaml that says how to connect, for a system that needs one. */
  readonly connection?: {
    readonly section: string;
    readonly options: z.ZodType<Connection>;
    /** Its defaults will do, so the section may be left out. */
    readonly optional?: boolean;
  };
  readonly source?: Side<Source, SourceOptions, Connection>;
  readonly sink?: Side<Sink, SinkOptions, Connection>;
  /** The address without credentials, where a target can hold some. */
  printable?(target: string): string;
  /** Whether what is written to `sink` would be read by `source`, both of this system. Routes may not loop. */
  feeds?(
    sink: Endpoint<SinkOptions, Connection>,
    source: Endpoint<SourceOptions, Connection>,
    folder: string,
  ): boolean;
}
