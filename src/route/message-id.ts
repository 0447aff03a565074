import { createHash, randomBytes } from "node:crypto";
import type { Origin, SourceMessage } from "../transport/ports.js";

const ID_BYTES = 16;

/** The same each time a message is read, and different for one at the same offset of a recreated topic. */
export function messageId(route: string, origin: Origin, message: SourceMessage): string {
  const { position, timestamp, key, value } = message;
  if (position === null) return randomBytes(ID_BYTES).toString("hex");
  const lengths = [key?.length ?? null, value?.length ?? null];
  const hash = createHash("sha256").update(
    JSON.stringify([
      route,
      origin.address,
      origin.partition ?? origin.incarnation ?? null,
      position,
      timestamp,
      lengths,
    ]),
  );
  if (key) hash.update(key);
  if (value) hash.update(value);
  return hash.digest().toString("hex", 0, ID_BYTES);
}
