import { UTC_OFFSET } from "./options.js";

const DAY_MS = 86_400_000;
/** Looking an offset up takes longer than all else in a row. */
const MOST_DAYS_KEPT = 40_000;

/** Gives local times their offsets. */
export class TimeZone {
  readonly #fixed: string | undefined;
  readonly #format: Intl.DateTimeFormat | undefined;
  readonly #aroundDay = new Map<string, string[]>();

  constructor(timeZone: string) {
    this.#fixed = UTC_OFFSET.test(timeZone) ? timeZone : /^(utc|gmt)$/i.test(timeZone) ? "Z" : undefined;
    if (!this.#fixed) this.#format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  }

  /** Two in the hour that is repeated when the clocks go back, and none in the hour that they skip. */
  offsetsAt(day: string, time: string): string[] {
    if (this.#fixed) return [this.#fixed];
    let around = this.#aroundDay.get(day);
    if (around === undefined) {
      const midnight = Date.parse(day);
      around = [...new Set([midnight - DAY_MS, midnight + 2 * DAY_MS].map((at) => this.#offsetAt(at)))];
      if (this.#aroundDay.size < MOST_DAYS_KEPT) this.#aroundDay.set(day, around);
    }
    if (around.length === 1) return around;
    return around.filter((offset) => {
      const instant = Date.parse(`${day}T${time}${offset}`);
      return !Number.isNaN(instant) && this.#offsetAt(instant) === offset;
    });
  }

  #offsetAt(instant: number): string {
    return /GMT([+-][\d:]+)/.exec(this.#format?.format(instant) ?? "")?.[1] ?? "+00:00";
  }
}
