import { isUtf8 } from "node:buffer";
import type { Writable } from "node:stream";
import type { RouteEvents } from "../telemetry/events.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Outcome } from "../value/outcome.js";
import { toViolation } from "../value/violation.js";
import { counted } from "./command.js";

/** Prints what is wrong with each record, and counts. */
export class ValidationReport {
  readonly #json: boolean;
  readonly #output: Writable;
  #total = 0;
  #warned = 0;
  invalid = 0;

  constructor(json: boolean, output: Writable) {
    this.#json = json;
    this.#output = output;
  }

  of(file: string): RouteEvents["settled"] {
    return ({ messages }, outcomes) => {
      const lines: string[] = [];
      for (const [index, outcome] of outcomes.entries()) {
        if (outcome.kind === "invalid") this.invalid++;
        if (outcome.kind === "warned") this.#warned++;
        if (outcome.findings.length > 0)
          lines.push(this.#describe(file, messages[index] as SourceMessage, outcome));
      }
      this.#total += outcomes.length;
      this.#output.write(lines.join(""));
    };
  }

  summary(): string {
    const figure = (count: number): string => count.toLocaleString("en-US");
    const warned = this.#warned > 0 ? ` (${figure(this.#warned)} with warnings)` : "";
    return `${counted(this.#total, "record")}: ${figure(this.#total - this.invalid)} valid${warned}, ${figure(this.invalid)} invalid`;
  }

  #describe(file: string, { position, value }: SourceMessage, { kind, findings }: Outcome): string {
    const line = position !== null && "line" in position ? position.line : undefined;
    if (!this.#json) {
      const mark = { error: "", warning: "warning: " };
      return findings
        .map(({ severity, message }) => `${file}:${line}  ${mark[severity]}${message}\n`)
        .join("");
    }
    if (kind !== "invalid") return "";
    const encoding = value === null || isUtf8(value) ? undefined : "base64";
    const raw = value?.toString(encoding);
    return `${JSON.stringify({ file, line, raw, encoding, errors: findings.map(toViolation) })}\n`;
  }
}
