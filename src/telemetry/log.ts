import pino from "pino";
import type { LogLevel } from "./log-levels.js";

type Level = Exclude<LogLevel, "silent">;
type Fields = Readonly<Record<string, unknown>>;

const SAMPLE_MS = 10_000;

/** JSON lines on standard error. They are written at once, so none is lost at exit. */
export class Log {
  readonly #logger: pino.Logger;
  readonly #now: () => number;
  readonly #samples = new Map<string, { at: number; suppressed: number }>();

  constructor(level: LogLevel, now: () => number, destination?: { write(line: string): void }) {
    const options = {
      level,
      base: null,
      timestamp: () => `,"time":"${new Date(now()).toISOString()}"`,
      formatters: { level: (label: string) => ({ level: label }) },
    };
    this.#logger = pino(options, destination ?? pino.destination({ fd: 2, sync: true }));
    this.#now = now;
  }

  write(level: Level, message: string, fields: Fields = {}): void {
    this.#logger[level](fields, message);
  }

  /**
   * Writes one line of a kind in 10 seconds, and says how many were left out before it.
   * `kind` must come from the configuration or a contract, so that there are few.
   */
  sample(kind: string, level: Level, describe: () => [message: string, fields: Fields], times = 1): void {
    const now = this.#now();
    const last = this.#samples.get(kind);
    if (last && now - last.at < SAMPLE_MS) {
      last.suppressed += times;
      return;
    }
    this.#samples.set(kind, { at: now, suppressed: times - 1 });
    const [message, fields] = describe();
    this.write(level, message, last?.suppressed ? { ...fields, suppressed: last.suppressed } : fields);
  }
}
