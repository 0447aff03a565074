import { timeOf, unitOf } from "./clock.js";
import { compareMarks, type Mark } from "./mark.js";
import type { IncrementalOptions } from "./options.js";

/** A time this far past the end of its page's delivery is a mistake, not a change during the run. */
const FUTURE_MS = 5 * 60_000;
/** A server may round the parameter down to its day, in any zone. */
const ROUNDING_MS = 2 * 86_400_000;

/** The highest value of the incremental field that a run has delivered and may go on from. */
export class HighWater {
  readonly counts = { usable: 0, unusable: 0, future: 0, old: 0 };
  /** No value has been lower than one before it. */
  inOrder = true;
  readonly #options: IncrementalOptions;
  readonly #from: Mark | undefined;
  #scale: { readonly kind: Mark["kind"]; readonly unit: number | undefined } | undefined;
  #highest: Mark | undefined;
  #secondHighest: Mark | undefined;

  /** `from` is where the run began. */
  constructor(options: IncrementalOptions, from: Mark | undefined) {
    this.#options = options;
    this.#from = from;
  }

  /** For the end of the run. Undefined unless it is past where the run began. */
  get final(): Mark | undefined {
    return this.#ifAhead(this.#highest);
  }

  /** For a run in order that has not ended, in which more records with the highest value may be to come. */
  get passed(): Mark | undefined {
    return this.inOrder ? this.#ifAhead(this.#secondHighest) : undefined;
  }

  /** `beganAt` and `now` are by the server's clock. */
  add(marks: readonly (Mark | undefined)[], beganAt: number, now: number): void {
    this.#scale ??= this.#scaleOf(marks);
    const { kind, unit } = this.#scale ?? {};
    for (const mark of marks) {
      if (mark === undefined || mark.kind !== kind) {
        this.counts.unusable++;
        continue;
      }
      this.counts.usable++;
      // A record on a page that was read already may have changed before this one did, unseen.
      if (unit !== undefined && timeOf(mark, unit) > beganAt) {
        if (timeOf(mark, unit) > now + FUTURE_MS) this.counts.future++;
        continue;
      }
      if (this.#isOld(mark, unit)) this.counts.old++;
      const order = this.#highest ? compareMarks(mark, this.#highest) : 1;
      if (order < 0) this.inOrder = false;
      if (order > 0) [this.#secondHighest, this.#highest] = [this.#highest, mark];
    }
  }

  #ifAhead(mark: Mark | undefined): Mark | undefined {
    return mark && (!this.#from || compareMarks(mark, this.#from) > 0) ? mark : undefined;
  }

  #isOld(mark: Mark, unit: number | undefined): boolean {
    if (this.#from === undefined) return false;
    if (unit === undefined) return compareMarks(mark, this.#from) < 0;
    return timeOf(mark, unit) < timeOf(this.#from, unit) - (this.#options.lookback ?? 0) - ROUNDING_MS;
  }

  /** By most of the first values, so that one bad record does not decide it. */
  #scaleOf(marks: readonly (Mark | undefined)[]) {
    const ofKind = (kind: Mark["kind"]) => marks.filter((mark): mark is Mark => mark?.kind === kind);
    const { type } = this.#options;
    const isTime = type ? type === "time" : ofKind("time").length >= ofKind("number").length;
    const kind = this.#from?.kind ?? (isTime ? "time" : "number");
    const sorted = ofKind(kind).sort(compareMarks);
    const typical = sorted[(sorted.length - 1) >> 1];
    // A small run may have nothing but a wild value, so the mark that it began from is asked first.
    return (
      typical && {
        kind,
        unit: unitOf(this.#from ?? typical, this.#options) ?? unitOf(typical, this.#options),
      }
    );
  }
}
