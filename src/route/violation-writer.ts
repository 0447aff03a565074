import type { JsonWriter } from "../codec/json-writer.js";
import type { Violation } from "../value/violation.js";

/** Messages choose the paths, so the number kept has a bound. */
const MAX_KEPT = 1000;

/** A violation's JSON around its `actual` and its `message`, which are all that tell of the value. */
interface Template extends Omit<Violation, "path" | "actual" | "message" | "rule"> {
  readonly rule: string | undefined;
  readonly beforeActual: Buffer;
  readonly beforeMessage: Buffer;
  readonly ending: Buffer;
}

/** Writes violations as JSON. A broken producer makes the same few, so what they share is encoded once. */
export class ViolationWriter {
  readonly #byPath = new Map<string, Template[]>();
  #kept = 0;

  write(writer: JsonWriter, violation: Violation): void {
    const { beforeActual, beforeMessage, ending } = this.#templateOf(violation);
    writer.raw(beforeActual).value(violation.actual).raw(beforeMessage).value(violation.message).raw(ending);
  }

  #templateOf({ path, expected, code, severity, rule }: Violation): Template {
    for (const kept of this.#byPath.get(path) ?? []) {
      if (
        kept.expected === expected &&
        kept.code === code &&
        kept.severity === severity &&
        kept.rule === rule
      )
        return kept;
    }
    const template = {
      expected,
      code,
      severity,
      rule,
      beforeActual: Buffer.from(`${JSON.stringify({ path, expected }).slice(0, -1)},"actual":`),
      beforeMessage: Buffer.from(`,${JSON.stringify({ code, severity }).slice(1, -1)},"message":`),
      ending: Buffer.from(rule === undefined ? "}" : `,"rule":${JSON.stringify(rule)}}`),
    };
    if (++this.#kept % MAX_KEPT === 0) this.#byPath.clear();
    this.#byPath.set(path, [...(this.#byPath.get(path) ?? []), template]);
    return template;
  }
}
