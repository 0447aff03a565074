import { messageOf } from "../../errors/weir-error.js";
import type { ReadingOptions } from "../file/options.js";
import type { Diagnosis, Endpoint } from "../transport.js";
import { noMatch } from "./source.js";
import type { Entry, Storage } from "./storage.js";

/** Lists what the address names, and reads one byte of the first. */
export async function diagnoseInputs(
  storage: Storage,
  place: Pick<Endpoint<ReadingOptions>, "target" | "address" | "options">,
  readByte: (entry: Entry) => Promise<unknown>,
): Promise<Diagnosis[]> {
  try {
    const found = await storage.find(place.target);
    if (found.length === 0)
      return [
        {
          status: place.options.incremental ? "warning" : "failed",
          message: noMatch(storage, place).message,
        },
      ];
    const first = found.find(({ size }) => size > 0);
    if (first) await readByte(first);
    const count = `${found.length} ${storage.noun}${found.length === 1 ? "" : "s"}`;
    return [{ status: "ok", message: `can read ${place.address}: ${count}` }];
  } catch (error) {
    return [{ status: "failed", message: messageOf(error) }];
  } finally {
    await storage.close();
  }
}
