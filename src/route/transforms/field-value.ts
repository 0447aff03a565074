import { compileFormula, type Formula } from "../../rules/formula.js";
import type { Place } from "../../rules/place.js";
import type { Wanted } from "../../rules/predicate.js";
import { Fault, RuleError } from "../../rules/rule-error.js";
import { FUNCTIONS } from "../../rules/sql/functions.js";
import { isJsonObject } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import type { Shape } from "../../value/shape.js";
import { type FieldPath, formatFieldPath } from "./field-path.js";
import { copyAsJson, NotJson } from "./json-copy.js";
import { fieldToWrite } from "./named-field.js";
import { shapeOfValue, typed, UNKNOWN } from "./record-shape.js";
import { CONTEXT, type Flow, type Occasion, StepFailure, type StepSite } from "./step.js";

/** A constant or an expression. */
export interface FieldValue {
  /** Throws a StepFailure. */
  of(record: unknown, occasion: Occasion): unknown;
  readonly shape: Shape;
  readonly flows: readonly Flow[];
}

interface Written {
  readonly sql?: string | undefined;
  readonly cel?: string | undefined;
  readonly value?: unknown;
}

/** Stands in for one that was reported, so that later steps are still checked. */
const REFUSED: FieldValue = { of: () => null, shape: UNKNOWN, flows: [] };

/** Text that was surely meant to be worked out: `now()`, `upper(name)`, `current_date`, `price * quantity`. */
const LIKE_SQL = /^(?:\w+\(\)|current_(?:timestamp|date)|[a-z_][\w.]* (?:\*|\|\|) \S.*)$/is;
const CALL = /^(\w+)\(.*\)$/s;
const looksLikeSql = (text: string): boolean =>
  LIKE_SQL.test(text) || Object.hasOwn(FUNCTIONS, CALL.exec(text)?.[1]?.toUpperCase() ?? "");

/** The fields of `add` or `default`. */
export function fieldValuesOf(options: Readonly<Record<string, unknown>>, site: StepSite) {
  return Object.entries(options).map(([key, given]) => {
    const path = fieldToWrite(key, site, { at: [key], atKey: true });
    return { path, value: fieldValueOf(given, path, key, site) };
  });
}

function fieldValueOf(given: unknown, to: FieldPath, key: string, site: StepSite): FieldValue {
  if (typeof given === "string" && looksLikeSql(given)) {
    const text = JSON.stringify(given);
    const message = `this is taken as text. Write { sql: ${text} } for its result, or { value: ${text} } for the text.`;
    site.report({ at: [key], message });
    return REFUSED;
  }
  const written: Written = isJsonObject(given) ? given : { value: given };
  if (written.value === undefined) return expressionOf(written, "value", to, [key], site);
  try {
    const value = copyAsJson(written.value, site.maxDepth);
    return { of: () => value, shape: shapeOfValue(value), flows: [] };
  } catch (thrown) {
    if (!(thrown instanceof NotJson)) throw thrown;
    site.report({ at: [key], message: `a constant must be JSON, and this one has ${thrown.what}.` });
    return REFUSED;
  }
}

export function expressionOf(
  written: Written,
  wanted: Wanted,
  to: FieldPath,
  at: readonly PathSegment[],
  site: StepSite,
): FieldValue {
  let formula: Formula;
  try {
    formula = compileFormula(written, wanted, site.shape, site.params);
  } catch (error) {
    if (!(error instanceof RuleError)) throw error;
    const language = written.sql === undefined ? "cel" : "sql";
    site.report({ at: [...at, language], message: error.message, offset: error.offset });
    return REFUSED;
  }
  const { type, format, copyOf } = formula.gives;
  const subject = wanted === "value" ? formatFieldPath(to) : "the condition";
  const expected = wanted === "value" ? "a value" : "true or false";
  const sources = [...formula.places.map(outsideLists), ...(formula.readsContext ? [CONTEXT] : [])];
  const isCopy = copyOf?.steps.every((step) => typeof step === "string") ?? false;
  return {
    of(record, { message, now }) {
      try {
        return formula.valueFor(record, message, now);
      } catch (thrown) {
        // Another error's text might quote a value.
        const cause = thrown instanceof Fault ? thrown.reason : `unexpected ${(thrown as Error)?.name}`;
        const reason = `${subject} could not be evaluated: ${cause}`;
        throw new StepFailure(to, { expected, actual: "NO_ANSWER", reason });
      }
    },
    shape: copyOf?.shape ?? typed(type, format),
    flows: sources.map((from) => ({ from, to, isCopy: isCopy && sources.length === 1 })),
  };
}

/** A loop may give whole items, though it reads one field of each. */
function outsideLists({ steps }: Place): FieldPath {
  const end = steps.findIndex((step) => typeof step !== "string");
  return steps.slice(0, end < 0 ? undefined : end) as string[];
}
