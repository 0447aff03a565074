import type { JsonType } from "../../../value/shape.js";
import type { Losses } from "../../losses.js";
import type { Placed } from "../../model/flatten.js";
import type { Keywords, Model } from "../../model/model.js";
import { hasAny } from "../../model/types.js";
import { hasType, isAmong } from "./cells.js";
import { arrayChecks, isRow, objectChecks, type Scope, type Subject } from "./container-checks.js";
import { and, FALSE, not, or, TRUE, truth, UNKNOWN, when } from "./logic.js";
import { type Check, numberChecks, stringChecks } from "./scalar-checks.js";
import { Inexpressible } from "./text.js";

/** References are written out wherever they are used, which a small schema can multiply without end. */
const MOST_SCHEMAS = 10_000;
const ON_ANY_KEY = ["patternProperties", "propertyNames", "minProperties", "maxProperties"];

/** Writes schemas as conditions. */
export class SchemaChecks {
  readonly #model: Model;
  readonly #losses: Losses;
  #room = MOST_SCHEMAS;
  #aliases = 0;

  constructor(model: Model, losses: Losses) {
    this.#model = model;
    this.#losses = losses;
  }

  /** TRUE or FALSE; unknown only where the answer hangs on something that was declared lost. */
  holds({ schema, inside }: Placed, subject: Subject): string {
    if (typeof schema === "boolean") return truth(schema);
    const all = (checks: readonly Check[]): string =>
      and(...checks.map((check) => this.#attempt(check, schema)));
    if (this.#room-- <= 0) return this.#lose(`what lies past the first ${MOST_SCHEMAS} schemas`, schema);
    const scope: Scope = {
      holds: (inner, part) => this.holds({ schema: inner, inside }, part),
      alias: () => `v${++this.#aliases}`,
    };
    const is = (type: JsonType): string =>
      isRow(subject) ? truth(type === "object") : hasType(subject, type);
    const [sole, second] = schema.type ?? [];
    const typed = (type: JsonType, checks: () => Check[]): string => {
      const isIdle = sole !== undefined && second === undefined && sole.replace("integer", "number") !== type;
      return isIdle || is(type) === FALSE ? TRUE : when(is(type), all(checks()));
    };

    const conditions = [schema.type ? or(...schema.type.map(is)) : TRUE];
    const { enum: values, additionalProperties = true } = schema;
    if (isRow(subject)) {
      if (values) conditions.push(this.#lose("an enum of whole messages", schema));
      if (additionalProperties !== true || hasAny(schema, ON_ANY_KEY))
        this.#losses.add("fields that the schema does not name, which have no column");
    } else {
      conditions.push(
        values ? all([() => isAmong(subject, values)]) : TRUE,
        typed("string", () => stringChecks(schema, subject)),
        typed("number", () => numberChecks(schema, subject)),
        typed("array", () => arrayChecks(schema, subject, scope)),
      );
    }
    return and(
      ...conditions,
      typed("object", () => objectChecks(schema, subject, scope)),
      this.#referred({ schema, inside }, subject),
      ...branches(schema, subject, scope),
      // These were declared lost when the model was built.
      hasOwnCheck(schema) ? UNKNOWN : TRUE,
    );
  }

  #referred({ schema, inside }: Placed<Keywords>, subject: Subject): string {
    const { $ref } = schema;
    if ($ref === undefined) return TRUE;
    if (inside.includes($ref)) return this.#lose("recursion", schema);
    return this.holds(
      { schema: this.#model.definitions.get($ref) ?? true, inside: [...inside, $ref] },
      subject,
    );
  }

  #attempt(check: Check, schema: Keywords): string {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      return this.#lose(error.message, schema);
    }
  }

  #lose(what: string, { at }: Keywords): string {
    this.#losses.add(what, at);
    return UNKNOWN;
  }
}

const hasOwnCheck = ({ notes }: Keywords): boolean => (notes?.validations.length ?? 0) > 0;

function branches(schema: Keywords, subject: Subject, scope: Scope): string[] {
  const holds = (branch: Placed["schema"] = true): string => scope.holds(branch, subject);
  const conditions = (schema.allOf ?? []).map((part) => holds(part));
  if (schema.anyOf) conditions.push(or(...schema.anyOf.map((branch) => holds(branch))));
  if (schema.oneOf)
    conditions.push(`(${schema.oneOf.map((branch) => `(${holds(branch)})::int`).join(" + ")} = 1)`);
  if (schema.not !== undefined) conditions.push(not(holds(schema.not)));
  if (schema.if !== undefined)
    conditions.push(
      `CASE ${holds(schema.if)} WHEN TRUE THEN ${holds(schema.then)} WHEN FALSE THEN ${holds(schema.else)} END`,
    );
  return conditions;
}
