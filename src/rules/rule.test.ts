import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { ORDER, rulesOn } from "../../test/rules/rules-on.js";
import { compileRule } from "./index.js";

const sql = rulesOn("sql", ORDER);
const cel = rulesOn("cel", ORDER);

describe("the violation", () => {
  test("names the rule, its expression and what it read", () => {
    expect(sql.finding("amount >= 0", { amount: -5 })).toEqual({
      path: "amount",
      expected: "amount >= 0",
      actual: "amount = -5",
      code: "rule",
      severity: "error",
      message: "rule r is broken: amount >= 0",
      rule: "r",
      label: "amount",
    });
  });

  test("takes the rule's severity, description and message", () => {
    const check = (more) => sql.compile("amount >= 0", more).check({ amount: -1 }, undefined, []);
    expect(check({ severity: "warning" }).severity).toBe("warning");
    expect(check({ description: "No debts.\n" }).message).toBe("rule r is broken: No debts.");
    expect(check({ description: "No debts.", message: "send a refund" }).message).toBe("send a refund");
  });

  const items = [
    { price: 1, quantity: 2 },
    { price: 3, quantity: 0 },
  ];
  test.each([
    [sql, "refund <= amount", "$", "$", "refund = 2, amount = 1"],
    [sql, "currency IS NOT NULL", "currency", "currency", "currency = MISSING"],
    [sql, "amount < 0 AND amount > 5", "amount", "amount", "amount = 1"],
    [sql, "EVERY(items.quantity > 0)", "items[1].quantity", "items[].quantity", "items[1].quantity = 0"],
    [
      sql,
      "EVERY(items.price < items.quantity)",
      "items[1]",
      "items[]",
      "items[1].price = 3, items[1].quantity = 0",
    ],
    [sql, "SUM(items.price) = 0", "items", "items", "items[].price = [1,3]"],
    [sql, "items[0].price = 0", "items[0].price", "items[].price", "items[0].price = 1"],
    [sql, "COUNT(tags) > 0", "tags", "tags", "tags = MISSING"],
    [
      cel,
      "message.items.all(i, i.quantity > 0)",
      "items[1].quantity",
      "items[].quantity",
      "items[1].quantity = 0",
    ],
    [cel, "message.items.exists(i, i.price > 5)", "items", "items", "items[].price = [1,3]"],
    [
      cel,
      "message.limits.all(k, message.limits[k] > 0)",
      "limits",
      "limits",
      'limits = {"sent by anyone":0}',
    ],
  ])("%#: points at what it read", (language, source, path, label, actual) => {
    const message = { amount: 1, refund: 2, items, limits: { "sent by anyone": 0 } };
    expect(language.finding(source, message)).toMatchObject({ path, label, actual });
  });

  test("cuts each value to 80 characters, and lists ten", () => {
    expect(sql.finding("currency = 'EUR'", { currency: "x".repeat(500) }).actual).toBe(
      `currency = "${"x".repeat(78)}…`,
    );
    const reads = Array.from({ length: 12 }, (_, at) => `extra.f${at} IS NOT NULL`).join(" OR ");
    expect(sql.finding(reads).actual).toMatch(/extra\.f9 = MISSING, …$/);
  });

  test("keeps nothing from the message before", () => {
    const rule = sql.compile("amount > 0 AND EVERY(items.quantity > 0)");
    const message = { amount: 1, items };
    expect(rule.check(message, undefined, []).actual).toBe("amount = 1, items[1].quantity = 0");
    expect(rule.check({ amount: 0, items }, undefined, []).actual).toBe(
      "amount = 0, items[].quantity = [2,0]",
    );
  });
});

describe("personal data", () => {
  const message = { email: "secret", customer: { name: "secret", city: "Oslo" }, items: { note: "secret" } };
  const context = { key: Buffer.from("secret"), headers: [["user", Buffer.from("secret")]] };

  test.each([
    [sql, "email LIKE '%@%'", "email = REDACTED"],
    [sql, "customer IS NULL", "customer = REDACTED"],
    [sql, "customer.city = customer.name", 'customer.city = "Oslo", customer.name = REDACTED'],
    [sql, "CAST(email AS INTEGER) > 0", "email = REDACTED"],
    [sql, "CAST(email AS BOOLEAN)", "email = REDACTED"],
    [sql, "email < CURRENT_TIMESTAMP", "email = REDACTED"],
    [sql, "SUM(items.price) > 0", "items = object"],
    [cel, "bool(message.email)", "email = REDACTED"],
    [cel, "duration(message.email) > duration('1s')", "email = REDACTED"],
    [cel, "now.getHours(message.email) > 0", "email = REDACTED"],
    [cel, "{'a': true}[message.email]", "email = REDACTED"],
    [cel, "size(message) == 0", "$ = REDACTED"],
    [cel, "message.customer.all(k, message.customer[k] == '')", "customer = REDACTED"],
    [cel, "key != message.email", "email = REDACTED, key = REDACTED"],
    [cel, "headers.user == ''", "headers.user = REDACTED"],
  ])("%#: stays out of the violation", (language, source, actual) => {
    const finding = language.finding(source, message, context);
    expect(finding.actual).toBe(actual);
    expect(JSON.stringify(finding)).not.toContain("secret");
  });

  test("is hidden in a free-form object that is marked", () => {
    const marked = rulesOn("sql", { extra: { type: "object", pii: true } });
    expect(marked.finding("extra.a.b = 1", { extra: { a: { b: 2 } } }).actual).toBe("extra.a.b = REDACTED");
  });

  test("shows the key and a named header in a contract without any, and only the names of other headers", () => {
    const open = rulesOn("cel", { id: { type: "string" } });
    expect(open.finding("key == '' || headers.user == ''", {}, context).actual).toBe(
      'key = "secret", headers.user = "secret"',
    );
    expect(open.finding("size(headers) == 0", {}, context).actual).toBe('headers = ["user"]');
  });
});

describe("after the schema", () => {
  const bounded = {
    ...ORDER,
    amount: { type: "number", minimum: 0 },
    items: { ...ORDER.items, maxItems: 1 },
  };
  const { schema, compile } = rulesOn("sql", bounded, { required: ["count"] });
  const reported = (source, message, change = {}) => {
    const { findings } = schema.check({ count: 1, ...message });
    expect(findings).not.toEqual([]);
    const earlier = findings.map((finding) => ({ ...finding, ...change }));
    return compile(source).check(message, undefined, earlier) !== undefined;
  };

  test.each([
    ["amount > 5", { amount: -1 }],
    ["amount > 5", { amount: "many" }],
    ["count IS NOT NULL", { count: undefined }],
    ["customer.city IS NOT NULL", { customer: 7 }],
    ["customer IS NULL", { customer: { city: 7 } }],
    ["SUM(items.price) > 5", { items: [{ price: "1" }] }],
  ])("%s is not reported on top of %j", (source, message) => {
    expect(reported(source, message)).toBe(false);
  });

  test.each([
    ["refund > 5", { amount: -1, refund: 1 }],
    ["SUM(items.price) > 5", { items: [{ price: 1, sku: 7 }] }],
    ["SUM(items.price) > 5", { items: [{ price: 1 }, { price: 1 }] }],
    ["items[0].price > 5", { items: [{ price: 1 }, { price: "1" }] }],
  ])("%s is reported beside what else is wrong with %j", (source, message) => {
    expect(reported(source, message)).toBe(true);
  });

  test("a warning or another rule does not silence it", () => {
    expect(reported("amount > 5", { amount: -1 }, { severity: "warning" })).toBe(true);
    expect(reported("amount > 5", { amount: -1 }, { code: "rule" })).toBe(true);
  });
});

describe("a rule that throws", () => {
  test.each([
    [sql, "10 / count > 1"],
    [cel, "10 / message.count > 1"],
  ])("%#: is a violation that names it, and the next message is checked as usual", (language, source) => {
    const rule = language.compile(source, { message: "too many" });
    expect(rule.check({ count: 0 }, undefined, [])).toMatchObject({
      code: "rule",
      rule: "r",
      actual: "count = 0",
      message: "rule r could not be evaluated: division by zero",
    });
    expect(rule.check({ count: 2 }, undefined, [])).toBeUndefined();
    expect(rule.check({ count: 20 }, undefined, []).message).toBe("too many");
  });

  test("does not repeat the text of an error that is not its own", () => {
    const now = () => {
      throw new TypeError("secret");
    };
    const rule = compileRule({ name: "r", severity: "error", sql: "due < NOW()" }, sql.schema.shape, { now });
    expect(rule.check({ due: "2026-01-01" }, undefined, []).message).toBe(
      "rule r could not be evaluated: unexpected TypeError",
    );
  });
});

test("the clock is read once for each message", () => {
  let ticks = 0;
  const definition = {
    name: "r",
    severity: "error",
    sql: "NOW() = NOW() AND NOW() = TIMESTAMP_MILLIS(count)",
  };
  const rule = compileRule(definition, sql.schema.shape, { now: () => ++ticks });
  expect([1, 2, 2].map((count) => rule.check({ count }, undefined, []) === undefined)).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  [{}, "a rule needs an expression, under sql or cel"],
  [{ sql: "paid", cel: "true" }, "a rule takes sql or cel, not both"],
  [{ cel: " \n" }, "the expression is empty"],
  [{ sql: `paid${" ".repeat(100_000)}` }, "the expression is longer than 100,000 characters"],
])("definition %# is refused", (definition, message) => {
  expect(() => compileRule({ name: "r", severity: "error", ...definition }, sql.schema.shape, Date)).toThrow(
    message,
  );
});

test("additionalProperties: true does not make every name a field", () => {
  const open = rulesOn("sql", { amount: { type: "number" } }, { additionalProperties: true });
  expect(open.refusal("amuont > 0")).toBe('0: the schema has no field "amuont". Did you mean "amount"?');
});

test("cel-js is loaded by the first CEL rule, and not before", () => {
  const script = `
    import { createRequire } from "node:module";
    import { compileRule } from ${JSON.stringify(new URL("../../dist/rules/index.js", import.meta.url).href)};
    const { cache } = createRequire(import.meta.url);
    for (const language of ["sql", "cel"]) {
      compileRule({ name: "r", severity: "error", [language]: "true" }, { fieldNames: [] }, Date);
      console.log(Object.keys(cache).some((file) => file.includes("cel-js")));
    }`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })).toBe(
    "false\ntrue\n",
  );
});
