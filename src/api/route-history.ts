import type { HistoryPoint } from "./shapes/routes.js";

type Totals = Readonly<Record<string, number>>;
interface Sample {
  readonly at: number;
  readonly messages: number;
  readonly invalid: number;
  readonly warned: number;
}

const STEPS = { second: { every: 1, kept: 300 }, minute: { every: 60, kept: 360 } } as const;
type Step = keyof typeof STEPS;

/** A route's recent rates, from its counts read once a second. The route itself does nothing for it. */
export class RateHistory {
  readonly #totals: Totals;
  readonly #samples: Record<Step, Sample[]> = { second: [], minute: [] };
  #ticks = 0;

  constructor(totals: Totals) {
    this.#totals = totals;
  }

  tick(at: number): void {
    // As for the contract's threshold, tombstones and skipped messages are not counted. Filtered ones have passed it.
    const { valid = 0, warned = 0, invalid = 0, filtered = 0 } = this.#totals;
    const sample = { at, messages: valid + warned + invalid + filtered, invalid, warned };
    for (const step of ["second", "minute"] as const) {
      if (this.#ticks % STEPS[step].every !== 0) continue;
      if (this.#samples[step].push(sample) > STEPS[step].kept + 1) this.#samples[step].shift();
    }
    this.#ticks++;
  }

  /** Oldest first. */
  points(step: Step): HistoryPoint[] {
    const samples = this.#samples[step];
    return samples.slice(1).map((sample, index) => {
      const before = samples[index] as Sample;
      const [messages, invalid] = [sample.messages - before.messages, sample.invalid - before.invalid];
      return {
        at: new Date(sample.at).toISOString(),
        seconds: (sample.at - before.at) / 1000,
        messages,
        invalid,
        warned: sample.warned - before.warned,
        violationRate: messages === 0 ? null : invalid / messages,
      };
    });
  }
}
