import { hash, randomBytes } from "node:crypto";
import { JsonWriter } from "../codec/json-writer.js";
import type { Origin, SourceMessage } from "../transport/ports.js";

const ID_BYTES = 16;

/**
 * The ids of one origin's messages. Each is the same whenever its message is read, and different for one at
 * the same offset of a recreated topic. It hashes the key and the value, behind this JSON:
 * `[scope, address, partition, position, timestamp, [key's length, value's length]]`, whose scope is from `idScopeOf`.
 */
export class MessageIds {
  readonly #opening: Buffer;
  readonly #writer = new JsonWriter();

  constructor(scope: string, { address, partition, incarnation }: Origin) {
    const shared = JSON.stringify([scope, address, partition ?? incarnation ?? null]);
    this.#opening = Buffer.from(`${shared.slice(0, -1)},{`);
  }

  of({ position, timestamp, key, value }: SourceMessage): string {
    if (position === null) return randomBytes(ID_BYTES).toString("hex");
    const writer = this.#writer;
    writer.raw(this.#opening).members(position).ascii("},").value(timestamp);
    writer.ascii(",[").value(key?.length ?? null);
    writer.ascii(",").value(value?.length ?? null);
    writer.ascii("]]");
    if (key) writer.raw(key);
    if (value) writer.raw(value);
    return hash("sha256", writer.lend(), "hex").slice(0, 2 * ID_BYTES);
  }
}
