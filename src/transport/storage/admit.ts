import type { Delivery } from "../ports.js";
import { blockOf } from "./blocks.js";
import type { Format } from "./formats/format.js";

export interface Admitted {
  /** Empty if every message was refused. */
  readonly block: Buffer;
  confirm(): void;
}

/** Refuses the messages that the format cannot hold, and gives the rest. */
export function admit(format: Format, delivery: Delivery): Admitted {
  const [indexes, records]: [number[], Buffer[]] = [[], []];
  for (const [index, record] of format.admit(delivery).entries()) {
    if (typeof record === "string") delivery.refuse(index, record);
    else {
      indexes.push(index);
      records.push(record);
    }
  }
  return {
    block: blockOf(records),
    confirm() {
      for (const index of indexes) delivery.confirm(index);
    },
  };
}
