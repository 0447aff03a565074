import type { JsonWriter } from "../codec/json-writer.js";

const MINUTE_MS = 60_000;
const END_OF_YEAR_9999 = 253_402_300_800_000;

/** A producer can send a timestamp that no calendar holds. It is kept as its digits. */
export function timeOf(milliseconds: number): string {
  return new Date(milliseconds).toJSON() ?? String(BigInt(milliseconds));
}

/** Writes `timeOf` as JSON. A Date is slow to print, so times of one minute share what it printed. */
export class TimeWriter {
  #minuteStart = -1;
  #upToSeconds = Buffer.alloc(0);

  write(writer: JsonWriter, milliseconds: number): JsonWriter {
    if (!Number.isInteger(milliseconds) || milliseconds < 0 || milliseconds >= END_OF_YEAR_9999)
      return writer.value(timeOf(milliseconds));
    const minuteStart = Math.floor(milliseconds / MINUTE_MS) * MINUTE_MS;
    if (minuteStart !== this.#minuteStart) {
      this.#minuteStart = minuteStart;
      this.#upToSeconds = Buffer.from(`"${timeOf(minuteStart).slice(0, -"00.000Z".length)}`);
    }
    const rest = (milliseconds - minuteStart) | 0;
    writer.raw(this.#upToSeconds).digits((rest / 1000) | 0, 2);
    writer.ascii(".").digits(rest % 1000, 3);
    return writer.ascii('Z"');
  }
}
