// Functions for what zod has no method for, or judges in another way. An export holds those that it calls.

const CHECKS = {
  integer: `/** Unlike z.int(), it has no upper bound. */
const integer = () => z.number().refine(Number.isInteger, "Expected an integer");`,

  isMultiple: `/** In decimal arithmetic, where 19.99 is a multiple of 0.01. */
function isMultiple(value: number, step: number): boolean {
  const parts = (number: number) => {
    const [digits = "", exponent] = number.toExponential().split("e");
    const [whole = "", fraction = ""] = digits.split(".");
    return { digits: whole + fraction, exponent: Number(exponent) - fraction.length };
  };
  const [a, b] = [parts(value), parts(step)];
  const scaled = (x: typeof a) => BigInt(x.digits + "0".repeat(x.exponent - Math.min(a.exponent, b.exponent)));
  return scaled(a) % scaled(b) === BigInt(0);
}`,

  canonical: `/** Equal for equal JSON values. */
function canonical(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return "[" + value.map(canonical).join() + "]";
  const members = Object.entries(value).map(([key, member]) => JSON.stringify(key) + ":" + canonical(member));
  return "{" + members.sort().join() + "}";
}`,

  has: "const has = (object: object, key: string) => Object.keys(object).includes(key);",

  passes: "const passes = (schema: z.ZodType, value: unknown) => schema.safeParse(value).success;",

  apply: `function apply(schema: z.ZodType, value: unknown, context: z.RefinementCtx, ...at: PropertyKey[]): void {
  for (const { message, path } of schema.safeParse(value).error?.issues ?? []) {
    context.addIssue({ code: "custom", message, path: [...at, ...path] });
  }
}`,

  both: `/** Unlike z.intersection(), it lets a strict object refuse the other side's keys. */
function both<A, B>(first: z.ZodType<A>, second: z.ZodType<B>): z.ZodType<A & B> {
  return first.superRefine((value, context) => apply(second, value, context)) as z.ZodType<A & B>;
}`,

  when: `const when =
  (test: z.ZodType, then: z.ZodType, otherwise: z.ZodType) => (value: unknown, context: z.RefinementCtx) =>
    apply(passes(test, value) ? then : otherwise, value, context);`,

  whenKey: `const whenKey = (key: string, schema: z.ZodType) => (value: object, context: z.RefinementCtx) => {
  if (has(value, key)) apply(schema, value, context);
};`,

  excluding: `const excluding = (schema: z.ZodType) => (value: unknown) => !passes(schema, value);`,

  containing: `const containing = (schema: z.ZodType, least: number, most = Infinity) => (items: readonly unknown[]) => {
  const { length } = items.filter((item) => passes(schema, item));
  return length >= least && length <= most;
};`,

  eachItem: `const eachItem = (first: z.ZodType[], rest: z.ZodType) => (items: unknown[], context: z.RefinementCtx) => {
  for (const [index, item] of items.entries()) apply(first[index] ?? rest, item, context, index);
};`,

  eachKey: `const eachKey = (schema: z.ZodType) => (value: object, context: z.RefinementCtx) => {
  for (const key of Object.keys(value)) apply(schema, key, context, key);
};`,

  eachValue: `/** A value must pass the schemas that its key names or matches. Without any, it must pass \`other\`. */
const eachValue =
  (schemas: [string | RegExp, z.ZodType][], other: z.ZodType) => (value: object, context: z.RefinementCtx) => {
    for (const [key, member] of Object.entries(value)) {
      const matching = schemas.filter(([name]) => (typeof name === "string" ? name === key : name.test(key)));
      for (const [, schema] of matching) apply(schema, member, context, key);
      if (matching.length === 0) apply(other, member, context, key);
    }
  };`,
};

export type Check = keyof typeof CHECKS;

/** The source of these checks, and of those that they call. */
export function sourceOfChecks(used: ReadonlySet<Check>): string[] {
  const names = Object.keys(CHECKS) as Check[];
  const needed = new Set(used);
  for (const check of needed)
    for (const name of names) if (CHECKS[check].includes(`${name}(`)) needed.add(name);
  return names.filter((name) => needed.has(name)).map((name) => CHECKS[name]);
}
