// What a route knows of the systems around it.
//
// The acknowledgement rule: a source forgets a message only in `UnitOfWork.commit`, and a route commits
// only when a sink has confirmed the message or its dead letter. A source hands over again whatever was
// not committed, so every failure repeats work and none loses it.

import type { WeirError } from "../errors/weir-error.js";
import type { MessageContext } from "../value/message-context.js";
import type { Outcome } from "../value/outcome.js";
import type { Finding } from "../value/violation.js";

/** A message is never changed. Read its members by name and do not spread it: they may be getters. */
export interface Message extends MessageContext {
  /** Null is a tombstone. */
  readonly value: Buffer | null;
  /** Milliseconds since 1970; null when the system keeps none. */
  readonly timestamp: number | null;
  /** What a system carries beside headers, such as AMQP's `routing_key`. Plain JSON, for a dead letter. */
  readonly properties?: Readonly<Record<string, unknown>> | undefined;
}

export type Position = { readonly offset: string } | { readonly line: number; readonly column?: number };

export interface SourceMessage extends Message {
  /** Where the source keeps the message; null when it cannot be read from there again. */
  readonly position: Position | null;
  /** Set when the source found the record too broken or too big to judge. `value` still holds its bytes. */
  readonly unreadable?: Unreadable | undefined;
  /** Adds to a contract's findings what only the source can see, such as a cell that reads two ways. */
  readonly amend?: ((findings: readonly Finding[]) => readonly Finding[]) | undefined;
}

export interface Unreadable {
  readonly code: "malformed" | "limit";
  readonly cause: string;
  /** What the bytes should have been; JSON by default. */
  readonly format?: string;
}

/** One ordered stream of a source: a partition, a queue or a file. */
export interface Origin {
  /** As `kafka:orders.raw`, without credentials. */
  readonly address: string;
  readonly partition?: number;
  readonly partitionCount?: number;
  /** Tells it from an earlier stream at the same address, where positions and timestamps would not. */
  readonly incarnation?: string;
  /** Its positions only count messages, which cannot be read from there again: a pipe. */
  readonly transient?: boolean;
  /** Its messages are the rows of a table. For each column, the keys that lead to its field. */
  readonly columns?: readonly (readonly string[])[];
}

export interface Batch {
  readonly origin: Origin;
  /** At least one. */
  readonly messages: readonly SourceMessage[];
  /** Fires when the batch can no longer be committed: its partition, channel or transaction is gone. */
  readonly revoked: AbortSignal;
  /** Called once for each batch, and always followed by a commit or an abort. */
  begin(): UnitOfWork;
}

/** Neither method fails for an outage: the source reports it, and what it could not record comes again. */
export interface UnitOfWork {
  /** A transaction that sinks of the source's own system join, which makes delivery exactly-once. */
  readonly transaction?: unknown;
  /**
   * Acknowledges the first `outcomes.length` messages; the rest come again. Resolves to false if the source
   * could not take the acknowledgement, so that all of them come again, here or at another replica.
   */
  commit(outcomes: readonly Outcome[]): Promise<boolean>;
  /** Acknowledges nothing. */
  abort(): Promise<void>;
}

export interface Source {
  /** It keeps no position, so a new one would hand over everything again. */
  readonly forgets?: boolean;
  /** Connects and checks what can be checked. Throws a WeirError; after a retryable one it is called again. */
  open(): Promise<void>;
  /**
   * Waits for a batch; undefined when the source has ended or `signal` has fired. One call at a time.
   * An origin has at most one batch out, which keeps its order, and a source bounds the bytes that it holds,
   * which is the back-pressure. It rides out outages by itself, and throws only when it cannot go on.
   */
  next(signal: AbortSignal): Promise<Batch | undefined>;
  /** Tells a source that `next` will not be called for a while, if it must act on that. */
  setPaused?(paused: boolean): void;
  /** Called when no batch is out, opened or not. Sends what is left of the acknowledgements, and disconnects. */
  close(): Promise<void>;
}

/** Messages of one origin on their way to one sink. */
export interface Delivery {
  readonly origin: Origin;
  readonly messages: readonly Message[];
  readonly transaction?: unknown;
  /** Fires when the answers are no longer wanted; the write then ends as soon as it can. */
  readonly signal: AbortSignal;
  /** The same for a message each time it is read, if its source has positions; random otherwise. */
  idOf(index: number): string;
  /** The system has stored the message for good. */
  confirm(index: number): void;
  /** The write is waiting out this failure by itself, at its first message without an answer. */
  held?(error: WeirError): void;
  /** The system will never take this message, though it takes others. `cause` quotes no payload. */
  refuse(index: number, cause: string, options?: { readonly tooLarge?: boolean }): void;
}

export interface Sink {
  /** As `Source.open`. */
  open(): Promise<void>;
  /**
   * Writes in order, and answers for each message. For an outage it throws a WeirError once nothing is in
   * flight; the messages without an answer come again in a new delivery. Deliveries of different origins
   * may overlap. Every wait in it has a time-out.
   */
  write(delivery: Delivery): Promise<void>;
  /**
   * Set by a sink that only stages what it confirms, to publish it in one piece. It may do so when its source's
   * extent is `whole` or `incremental`: such a source forgets nothing, and its watermark waits for this call.
   * It is called once the source has ended, and again after a retryable error. A close without it discards.
   */
  readonly publish?: (() => Promise<void>) | undefined;
  close(): Promise<void>;
}
