// What stands in for a run's dead-letter sink under `halt` and `collect`.

import { WeirError } from "../errors/weir-error.js";
import type { DeadLetterOutlet } from "../route/wiring.js";
import type { Delivery, Message, Sink } from "../transport/ports.js";
import type { Violation } from "../value/violation.js";

/** Takes dead letters, each a JSON envelope, for a run's result. Throws a WeirError if it cannot. */
export type Collect = (letters: readonly Buffer[]) => Promise<void> | void;

/** Ends a run at a record that its sink has refused. It is the data's fault, and no failure. */
export class RefusedRecord extends WeirError {
  constructor(cause: string) {
    super("invalid_input", `rejected_by_sink: ${cause}`);
  }
}

const nothing = async (): Promise<void> => {};
const bytesOf = ({ value }: Message): Buffer => value as Buffer;

export const sinkOf = (write: Sink["write"]): Sink => ({ open: nothing, write, close: nothing });

/** The same sink, with its own way to write or to publish. */
export const sinkWith = (sink: Sink, changes: Partial<Pick<Sink, "write" | "publish">>): Sink => ({
  open: () => sink.open(),
  write: (delivery) => sink.write(delivery),
  publish: sink.publish?.bind(sink),
  close: () => sink.close(),
  ...changes,
});

function outlet(address: string, write: Sink["write"]): DeadLetterOutlet {
  return { address, sink: sinkOf(write), format: "envelope", carriesHeaders: false };
}

/** The route itself holds what a contract rejects, so only a sink's refusals come here. */
export const HALTING = outlet("nowhere", async ({ messages }) => {
  const { errors } = JSON.parse(bytesOf(messages[0] as Message).toString()) as { errors: Violation[] };
  throw new RefusedRecord(errors.at(-1)?.message ?? "the sink refused the record");
});

export const DISCARDING: DeadLetterOutlet = { ...outlet("nowhere", nothing), discards: true };

/** With a `dlq`, each letter is collected once that has stored it. */
export function collecting(collect: Collect, dlq: DeadLetterOutlet | undefined): DeadLetterOutlet {
  if (dlq === undefined) {
    return outlet("the run's result", async ({ messages, confirm }) => {
      await collect(messages.map(bytesOf));
      for (const index of messages.keys()) confirm(index);
    });
  }
  const { sink } = dlq;
  async function write(delivery: Delivery): Promise<void> {
    const stored: Buffer[] = [];
    const confirm = (index: number): void => {
      stored.push(bytesOf(delivery.messages[index] as Message));
      delivery.confirm(index);
    };
    await sink.write({ ...delivery, confirm }).finally(() => collect(stored));
  }
  return { ...dlq, sink: sinkWith(sink, { write }) };
}
