// What repair needs of a system that holds dead letters, beyond the ports of a route.

import { WeirError } from "../../errors/weir-error.js";
import type { Message, Origin, Sink, Source, SourceMessage } from "../../transport/ports.js";
import type { TransportContext } from "../../transport/transport.js";
import type { Journal, JournalEntry } from "../ledger.js";
import type { DeadLetterQueue } from "../queue.js";

/** One pass over what a queue held when it was opened. */
export interface Reader {
  open(): Promise<void>;
  /** None at the end, or when `signal` fires. */
  take(signal: AbortSignal): Promise<readonly SourceMessage[]>;
  /** The share that was taken, from 0 to 1, if known. */
  readonly done: number | null;
  /** For a system with no ledger: takes these messages, which `take` gave, out of the queue. */
  remove?(messages: readonly SourceMessage[]): Promise<void>;
  close(): Promise<void>;
}

export interface System {
  /** It may leave out what was stored before `since`. */
  reader(queue: DeadLetterQueue, context: TransportContext, since: number | undefined): Promise<Reader>;
  /** Undefined if the queue can have no ledger. */
  journal(queue: DeadLetterQueue, context: TransportContext): Journal | undefined;
}

/** Reads a source whose commits acknowledge nothing. */
export async function takeFrom(source: Source, signal: AbortSignal): Promise<readonly SourceMessage[]> {
  const batch = await source.next(signal);
  if (batch === undefined) return [];
  await batch.begin().commit(batch.messages.map(() => LOOKED_AT));
  return batch.messages;
}

const LOOKED_AT = { kind: "skipped", contract: { name: null, version: null }, findings: [] } as const;

/** Throws unless the sink has confirmed every entry. */
export async function appendTo(
  sink: Sink,
  origin: Origin,
  entries: readonly JournalEntry[],
  signal: AbortSignal,
): Promise<void> {
  const timestamp = Date.now();
  const messages = entries.map(
    ({ key, value }): Message => ({ key: Buffer.from(key), value, headers: [], timestamp }),
  );
  let confirmed = 0;
  let refusal: string | undefined;
  await sink.write({
    origin,
    messages,
    signal,
    idOf: (index) => entries[index]?.key ?? "",
    confirm: () => void confirmed++,
    refuse(_index, cause) {
      refusal = cause;
    },
  });
  if (refusal !== undefined)
    throw new WeirError("invalid_config", `the ledger ${origin.address} refused a record: ${refusal}`);
  if (confirmed < entries.length)
    throw new WeirError("unavailable", `the ledger ${origin.address} does not answer`);
}
