import { JsonWriter } from "../codec/json-writer.js";
import { mayRecur, type Violation } from "../value/violation.js";

/** Messages choose the paths, so the number kept has a bound. */
const MAX_KEPT = 1000;

/** A violation's JSON around its `actual` and its `message`, which are all that tell of the value. */
interface Template extends Omit<Violation, "path" | "actual" | "message" | "rule"> {
  readonly rule: string | undefined;
  readonly beforeActual: Buffer;
  readonly beforeMessage: Buffer;
  readonly ending: Buffer;
  latest: Violation | undefined;
  /** All of `latest`, once it has come twice. */
  whole: Buffer | undefined;
}

/** Writes violations as JSON. A broken producer makes the same few, so what they share is encoded once. */
export class ViolationWriter {
  readonly #byPath = new Map<string, Template[]>();
  readonly #scratch = new JsonWriter();
  #kept = 0;

  write(writer: JsonWriter, violation: Violation): void {
    const template = this.#templateOf(violation);
    if (template.latest === violation) {
      template.whole ??= Buffer.from(fill(this.#scratch, template, violation).lend());
      writer.raw(template.whole);
      return;
    }
    template.latest = mayRecur(violation) ? violation : undefined;
    template.whole = undefined;
    fill(writer, template, violation);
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
      latest: undefined,
      whole: undefined,
    };
    if (++this.#kept % MAX_KEPT === 0) this.#byPath.clear();
    this.#byPath.set(path, [...(this.#byPath.get(path) ?? []), template]);
    return template;
  }
}

function fill(writer: JsonWriter, template: Template, { actual, message }: Violation): JsonWriter {
  return writer
    .raw(template.beforeActual)
    .value(actual)
    .raw(template.beforeMessage)
    .value(message)
    .raw(template.ending);
}
