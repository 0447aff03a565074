import { printable } from "../../evolution/diff/report/text.js";
import { NO_EVENTS, type RouteEvents } from "../../telemetry/events.js";
import type { LogLevel } from "../../telemetry/log-levels.js";
import { counted, tell } from "../command.js";
import { Progress } from "../progress.js";

/** Tells a person how a run is getting on: its progress, what it has noticed, and what it waits for. */
export class Terminal {
  readonly events: RouteEvents;
  readonly #progress = new Progress();

  constructor(name: string, level: LogLevel) {
    let read = 0;
    let waitingFor: string | undefined;
    const line = (text: string, levels: readonly LogLevel[]): void => {
      if (!levels.includes(level)) return;
      this.clear();
      tell(printable(`${name}: ${text}`));
    };
    const warning = (message: string): void => line(`warning: ${message}`, ["info", "warn"]);
    this.events = {
      ...NO_EVENTS,
      warning,
      info: (message) => line(message, message === "running" ? [] : ["info"]),
      truncated: () => warning("a dead letter was too large, and is stored without its payload"),
      settled: (_batch, outcomes) => {
        read += outcomes.length;
        waitingFor = undefined;
        if (level !== "silent") this.#progress.update(undefined, `${name}: ${counted(read, "record")}`);
      },
      // What is not tried again ends the run, and is in its summary.
      failure(_role, { message, retryable }) {
        if (retryable && message !== waitingFor) line(`waiting: ${message}`, ["info", "warn"]);
        waitingFor = message;
      },
    };
  }

  clear(): void {
    this.#progress.clear();
  }
}
