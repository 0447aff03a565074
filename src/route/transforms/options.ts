import { z } from "zod";
import { isJsonObject } from "../../value/json-object.js";
import { parseFieldPath } from "./field-path.js";

/** What a `function` step gets beside the record. */
export interface TransformContext {
  /** The name of the route or pipeline. */
  readonly route: string;
  /** The parameters of this run. */
  readonly params: Readonly<Record<string, string>>;
}

/**
 * Gives the record to pass on, or null to filter it out. It may change the record that it is given.
 * A throw rejects the record, but a network error or one with `retryable: true` holds it, to be tried again.
 */
// biome-ignore lint/suspicious/noExplicitAny: only its author knows what a record holds
export type TransformFunction<In = any, Out = unknown> = (
  record: In,
  context: TransformContext,
) => Out | null | Promise<Out | null>;

/** The plain names of the coercions. */
export const CONVERSIONS = {
  string: "coerce_to_string",
  integer: "coerce_to_integer",
  number: "coerce_to_float",
  float: "coerce_to_float",
  boolean: "coerce_to_boolean",
  datetime: "coerce_to_datetime",
  date: "coerce_to_date",
  uuid: "coerce_to_uuid",
  list: "coerce_to_list",
  lowercase: "coerce_to_lowercase",
  uppercase: "coerce_to_uppercase",
  trim: "coerce_to_stripped_string",
  empty_to_null: "coerce_empty_to_null",
} as const;
type Conversion = keyof typeof CONVERSIONS | (typeof CONVERSIONS)[keyof typeof CONVERSIONS];

const field = z
  .string()
  .refine(parseFieldPath, `must be a field's path, such as address.city, items[].sku or ["a.b"]`);
const fields = z.array(field).min(1);

/** zod drops a key named `__proto__` in silence, so it gets its other spelling first. */
function respelt(value: unknown): unknown {
  if (!isJsonObject(value) || !Object.hasOwn(value, "__proto__")) return value;
  const entries = Object.entries(value);
  return Object.fromEntries(entries.map(([key, each]) => [key === "__proto__" ? `["${key}"]` : key, each]));
}

function byField<Value extends z.ZodType>(value: Value) {
  const mapping = z
    .record(field, value)
    .refine((given) => Object.keys(given).length > 0, "must name at least one field");
  return z.preprocess<unknown, typeof mapping, z.input<typeof mapping>>(respelt, mapping);
}

const hasOneKey = (given: object): boolean =>
  Object.values(given).filter((v) => v !== undefined).length === 1;

const languages = {
  sql: z.string().optional().describe("An expression in SQL. `:name` is a parameter."),
  cel: z.string().optional().describe("An expression in CEL. `params.name` is a parameter."),
};

const condition = z
  .strictObject(languages, {
    error: ({ code }) =>
      code === "invalid_type" ? "must name its language, as { sql: … } or { cel: … }" : undefined,
  })
  .refine(hasOneKey, "must have either sql or cel");

const computed = z
  .strictObject({
    ...languages,
    value: z.unknown().optional().describe("A constant, which may be a mapping."),
  })
  .refine(hasOneKey, "must have one of sql, cel and value. A constant mapping is written { value: { … } }");

const constant = z
  .unknown()
  .refine((given) => given !== undefined && !isJsonObject(given), { abort: true })
  .meta({ type: ["string", "number", "boolean", "null", "array"] });

/** A constant, or `{ sql }`, `{ cel }` or `{ value }`. */
const fieldValue = z.union([computed, constant]);

const conversion = z.enum([
  ...new Set([...Object.keys(CONVERSIONS), ...Object.values(CONVERSIONS)]),
] as Conversion[]);

const userFunction = z
  .unknown()
  .refine(
    (given) => typeof given === "function" || (typeof given === "string" && /^[^#]+(#[^#]+)?$/.test(given)),
    "must be a module and its export, such as ./clean.js#tidy",
  )
  .meta({ type: "string" }) as z.ZodType<string | TransformFunction, string | TransformFunction>;

const steps = z.strictObject({
  rename: byField(field).optional().describe("Each field's new name or place. All move at once."),
  add: byField(fieldValue)
    .optional()
    .describe("Sets each field to a constant, or to `{ sql: … }`, `{ cel: … }` or `{ value: … }`."),
  default: byField(fieldValue).optional().describe("As `add`, for a field that is missing or null."),
  convert: byField(z.union([conversion, z.array(conversion).min(1)]))
    .optional()
    .describe("Each field's new type, or a list of conversions. A loss is a violation."),
  filter: condition.optional().describe("Keeps the records for which this is true."),
  select: fields.optional().describe("Keeps these fields only, in this order."),
  drop: fields.optional().describe("Removes these fields."),
  function: userFunction
    .optional()
    .describe("`./FILE#EXPORT`: a function that gives the new record, or null to filter it out."),
});

export type StepKind = keyof typeof steps.shape;
export const STEP_KINDS = Object.keys(steps.shape) as StepKind[];

export const stepOptions = steps.refine(hasOneKey, {
  message: `must have exactly one of ${STEP_KINDS.join(", ")}. Start each step with a dash`,
  when: ({ issues }) => issues.length === 0,
});

/** One step, as it is written. */
export type StepInput = z.input<typeof stepOptions>;
export type StepOptions = z.output<typeof stepOptions>;
