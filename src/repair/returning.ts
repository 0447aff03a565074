import { Outgoing } from "../route/outgoing.js";
import { VERSION_HEADER } from "../route/selection.js";
import type { Delivery, Message, Sink, SourceMessage } from "../transport/ports.js";
import type { Header } from "../value/message-context.js";
import type { Found } from "./scan.js";

const REPLAYED_HEADER = "weir-replayed";

/** A dead letter on its way back. */
export interface Returning {
  readonly found: Found;
  readonly message: SourceMessage;
  /** The version that judged this time what the sink is given. */
  version?: string | undefined;
  /** The bytes that the sink was given are not the original ones. */
  changed: boolean;
  confirmed: boolean;
}

/** The loop hands a sink a stand-in for a message that was changed, and a judge may copy one with its list of headers. */
export class ReturningByMessage {
  readonly #all = new WeakMap<readonly Header[], Returning>();

  add(returning: Returning): void {
    this.#all.set(returning.message.headers, returning);
  }

  of(message: Message): Returning {
    const { headers } = message instanceof Outgoing ? message.source : message;
    const returning = this.#all.get(headers);
    if (returning === undefined) throw new Error("a message of the replay has lost its dead letter");
    return returning;
  }
}

/**
 * Marks each message as replayed on its way into `sink`, and notes the confirmations: a commit covers only the
 * start of a batch, and what was confirmed after a gap must reach the ledger too. Without a sink, all is confirmed.
 */
export function markingSink(
  sink: Sink | undefined,
  all: ReturningByMessage,
  addsVersion: boolean,
  onConfirm: () => void,
): Sink {
  function marked(message: Message, { found, version }: Returning): Message {
    const { value, key, timestamp, properties } = message;
    const stamps = new Map([[REPLAYED_HEADER, found.letter.id]]);
    if (version !== undefined && (addsVersion || message.headers.some(([name]) => name === VERSION_HEADER)))
      stamps.set(VERSION_HEADER, version);
    const stamp = (name: string): Header => [name, Buffer.from(stamps.get(name) ?? "")];
    const kept = message.headers.map((header) => (stamps.has(header[0]) ? stamp(header[0]) : header));
    const missing = [VERSION_HEADER, REPLAYED_HEADER].filter(
      (name) => stamps.has(name) && !kept.some(([each]) => each === name),
    );
    return { value, key, timestamp, properties, headers: [...kept, ...missing.map(stamp)] };
  }

  return {
    open: async () => sink?.open(),
    close: async () => sink?.close(),
    async write(delivery: Delivery) {
      const returning = delivery.messages.map((message) => all.of(message));
      const confirm = (index: number): void => {
        const each = returning[index] as Returning;
        each.confirmed = true;
        each.changed ||= delivery.messages[index]?.value !== each.message.value;
        delivery.confirm(index);
        onConfirm();
      };
      if (sink === undefined) return returning.forEach((_, index) => void confirm(index));
      const messages = delivery.messages.map((message, index) =>
        marked(message, returning[index] as Returning),
      );
      await sink.write({ ...delivery, messages, confirm });
    },
  };
}
