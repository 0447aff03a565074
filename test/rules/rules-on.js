import { readJson } from "../../src/codec/json-reader.js";
import { compileSchema } from "../../src/enforcer/index.js";
import { compileRule, RuleError } from "../../src/rules/index.js";

export const NOW = "2026-01-05T10:00:00Z";

/** Tries rules of one language against an object with these properties, at the time `NOW`. */
export function rulesOn(language, properties, rest = {}) {
  const schema = compileSchema({ type: "object", properties, ...rest });
  const compile = (source, more = {}) =>
    compileRule({ name: "r", severity: "error", [language]: source, ...more }, schema.shape, {
      now: () => Date.parse(NOW),
    });

  /** A message may be JSON text, to keep digits that JavaScript would lose. The schema is not applied. */
  const finding = (source, message = {}, context = undefined) =>
    compile(source).check(typeof message === "string" ? readJson(message, 100) : message, context, []);

  /** True, false, or why there is no answer. */
  function verdict(source, message, context) {
    const found = finding(source, message, context);
    return found === undefined || (found.message.split("could not be evaluated: ")[1] ?? false);
  }

  /** The offset and the cause. */
  function refusal(source) {
    try {
      compile(source);
    } catch (error) {
      if (error instanceof RuleError) return `${error.offset}: ${error.message}`;
      throw error;
    }
    return "accepted";
  }

  return { schema, compile, finding, verdict, refusal };
}

export const ORDER = {
  id: { type: ["string", "integer"] },
  amount: { type: ["number", "null"] },
  refund: { type: ["number", "null"] },
  count: { type: "integer" },
  currency: { type: ["string", "null"] },
  paid: { type: ["boolean", "null"] },
  created_at: { type: "string", format: "date-time" },
  shipped_at: { type: ["string", "null"], format: "date-time" },
  due: { type: "string", format: "date" },
  email: { type: "string", pii: true },
  customer: { type: "object", properties: { name: { type: "string", pii: true }, city: { type: "string" } } },
  tags: { type: ["array", "null"], items: { type: ["string", "null"] } },
  items: {
    type: "array",
    items: {
      type: "object",
      properties: {
        sku: { type: "string" },
        price: { type: "number" },
        quantity: { type: "integer" },
        parts: { type: "array", items: { type: "object", properties: { cost: { type: "number" } } } },
      },
    },
  },
  limits: { type: "object", additionalProperties: { type: "integer" } },
  extra: { type: "object" },
  "unit price": { type: "number" },
  end: { type: "integer" },
  constructor: { type: "string" },
};
