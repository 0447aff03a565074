import { describe, expect, test } from "vitest";
import { ORDER, rulesOn } from "../../../test/rules/rules-on.js";

const { verdict, refusal } = rulesOn("sql", ORDER);

/** True, false, null for unknown, or why there is no answer. */
function truth(source, message) {
  const passes = verdict(source, message);
  return passes === true && verdict(`(${source}) IS NULL`, message) === true ? null : passes;
}

const holds = (source, message, expected) => expect(truth(source, message)).toBe(expected);

describe("three-valued logic", () => {
  test.each([{ amount: null }, {}])("amount >= 0 passes on %j", (message) => {
    expect(verdict("amount >= 0", message)).toBe(true);
    expect(verdict("NOT amount >= 0", message)).toBe(true);
  });

  test.each([
    ["paid AND TRUE", {}, null],
    ["paid AND FALSE", {}, false],
    ["paid OR TRUE", {}, true],
    ["paid OR FALSE", {}, null],
    ["paid IS NOT TRUE", {}, true],
    ["count IN (1, NULL)", { count: 1 }, true],
    ["count IN (1, NULL)", { count: 2 }, null],
    ["currency NOT IN ('EUR', NULL)", { currency: "EUR" }, false],
    ["count BETWEEN amount AND 5", { count: 6 }, false],
    ["count BETWEEN amount AND 5", { count: 4 }, null],
    ["amount IS DISTINCT FROM refund", {}, false],
    ["amount IS DISTINCT FROM refund", { amount: 0 }, true],
    ["CASE WHEN paid THEN FALSE END", {}, null],
    ["CASE currency WHEN NULL THEN TRUE ELSE FALSE END", {}, false],
    ["currency || 'x' = 'x'", {}, null],
    ["count <> 0 AND 1 / count > 0", { count: 0 }, false],
    ["NOT paid AND FALSE OR TRUE", { paid: true }, true],
  ])("%s on %j is %s", holds);
});

describe("numbers", () => {
  test.each([
    ["amount + refund = 0.3", { amount: 0.1, refund: 0.2 }, true],
    ["amount % 0.01 = 0", { amount: 19.99 }, true],
    ["count = 9007199254740993", '{"count":9007199254740993}', true],
    ["count = 9007199254740992", '{"count":9007199254740993}', false],
    ["count - 1 = 9007199254740992", { count: 9007199254740993n }, true],
    ["amount > 0.1", '{"amount":0.1000000000000000000001}', true],
    ["amount > 1", '{"amount":1e999999999}', true],
    ["amount + 1 > 1", '{"amount":1e999999999}', "a number has more than 1000 digits"],
    ["count / 2 = 3.5", { count: 7 }, true],
    ["1 + 2 * count - -1 = 8", { count: 3 }, true],
    ["SQRT(amount) > 0", { amount: -1 }, "the result is not a finite number"],
    ["CAST(amount AS DECIMAL(4, 2)) > 0", { amount: 99.995 }, "a number does not fit DECIMAL(4, 2)"],
    ["CAST(currency AS INTEGER) = 1", { currency: "1.5" }, "the text is not a whole number"],
    ["TRY_CAST(currency AS NUMERIC) = 16", { currency: "0x10" }, null],
    ["TRY_CAST(1 / count AS TEXT) = ''", { count: 0 }, "division by zero"],
  ])("%s on %o is %s", holds);
});

describe("text", () => {
  test.each([
    ["LENGTH(currency) = 1 AND currency LIKE '_'", { currency: "😀" }, true],
    ["currency > '\uffff'", { currency: "😀" }, true],
    ["currency LIKE 'a.c'", { currency: "abc" }, false],
    ["currency LIKE 'a%'", { currency: "a\nb" }, true],
    ["currency LIKE 'a%a'", { currency: "a" }, false],
    ["currency LIKE ''", { currency: "a" }, false],
    ["currency LIKE '1\\%'", { currency: "10" }, false],
    ["currency LIKE 'a\\' ESCAPE ''", { currency: "a\\" }, true],
    ["email LIKE '%@' || currency", { email: "a@example.com", currency: "example.com" }, true],
    [
      "email LIKE currency",
      { email: "a", currency: "_".repeat(1001) },
      "a LIKE pattern is longer than 1000 characters",
    ],
    ["currency = 'it''s'", { currency: "it's" }, true],
  ])("%s on %j is %s", holds);

  test.each(["currency ~ '^(a+)+$'", `currency LIKE '${"%a".repeat(30)}%b'`])(
    "%s ends on a long text",
    (source) => {
      expect(verdict(source, { currency: `${"a".repeat(100_000)}!` })).toBe(false);
    },
  );
});

describe("times", () => {
  const message = {
    created_at: "2026-01-05T11:00:00+02:00",
    shipped_at: "2026-01-05T09:30:00Z",
    due: "2026-01-31",
  };
  test.each([
    ["shipped_at > created_at", true],
    ["created_at = '2026-01-05 09:00:00'", true],
    ["COALESCE(shipped_at, due) > COALESCE(created_at, due)", true],
    ["GREATEST(created_at, shipped_at) = shipped_at", true],
    ["shipped_at - created_at = INTERVAL 30 MINUTE", true],
    ["created_at > CURRENT_TIMESTAMP - INTERVAL '1' HOUR", false],
    ["created_at + INTERVAL (15 * 2) MINUTE = shipped_at", true],
    ["due - CURRENT_DATE = 26", true],
    ["due + INTERVAL '1 month' = '2026-02-28'", true],
    ["created_at LIKE '%+02:00' AND created_at <> ''", true],
    ["due + INTERVAL 99999 YEAR > due", "a time is outside the years 1 to 9999"],
    ["DATE('9999-12-31 23:59:59.999999') = '9999-12-31'", true],
  ])("%s is %s", (source, expected) => holds(source, message, expected));
});

describe("fields", () => {
  test.each([
    ["customer.city = 'Oslo'", { customer: { city: "Oslo" } }, true],
    ["customer.city = 'Oslo'", { customer: null }, null],
    ['"unit price" = `unit price`', { "unit price": 1 }, true],
    ["AMOUNT = 1 and Customer.CITY is null", { amount: 1 }, true],
    ["CASE WHEN end > count THEN end END = 2", { end: 2, count: 1 }, true],
    ["constructor IS NULL AND extra.toString IS NULL AND extra.__proto__ IS NULL", { extra: {} }, true],
    ["extra['a.b'][1] = 2", { extra: { "a.b": [1, 2] } }, true],
    ["limits.daily < 5", { limits: { daily: 9 } }, false],
    ["items[3].price > 0", { items: [] }, null],
    ["id = 7", { id: "7" }, false],
    ["id > 5", { id: "7" }, "the values are of types that have no order between them"],
    ["id + 1 = 8", { id: "7" }, "+ needs a number"],
    ["amount > 0", { amount: "1" }, "amount should be a number, but its type is string"],
    ["amount > 0 -- why\n /* and how */", { amount: 0 }, false],
  ])("%s on %j is %s", (source, message, expected) => holds(`${source}\n`, message, expected));
});

describe("aggregates", () => {
  const items = [
    { sku: "a", price: 19.99, quantity: 3, parts: [{ cost: 19 }, { cost: 0.99 }] },
    { sku: "a", price: 0.1, quantity: 1, parts: [{ cost: 0.1 }] },
  ];
  const order = { amount: 60.07, items, tags: ["a", null] };
  test.each([
    ["amount = SUM(items.price * items.quantity)", order, true],
    ["SUM(items.parts.cost) = 20.09", order, true],
    ["EVERY(items.price = SUM(items.parts.cost))", order, true],
    ["EVERY(SUM(items.parts.cost * items.quantity) = items.price * items.quantity)", order, true],
    ["MAX(COUNT(items.parts)) = 2", order, true],
    ["MIN(CARDINALITY(items.parts)) = 1", order, true],
    ["EVERY(items.price <= AVG(items.price))", order, false],
    ["EVERY(items.sku = ANY(tags))", order, true],
    ["EVERY(items.price >= ALL(items.parts.cost))", order, true],
    ["EVERY(items.parts IS NOT NULL)", { items: [{}] }, false],
    ["EVERY(tags IS NOT NULL)", order, false],
    ["COUNT(DISTINCT items.sku) = COUNT(items)", order, false],
    ["COUNT(tags) = 1 AND CARDINALITY(tags) = 2", order, true],
    ["SUM(items.quantity) FILTER (WHERE items.price < 1) = 1", order, true],
    ["'b' = ANY(tags)", order, null],
    ["'a' <> ALL(tags)", order, false],
    ["SUM(items.price) > 0", { items: [] }, null],
    ["EVERY(items.price > 0)", { items: [] }, true],
    ["ANY(items.price > 0)", { items: [] }, false],
    ["ANY(items.price > 0)", {}, null],
    ["COUNT(items) = 0", {}, true],
  ])("%#: %s", holds);

  test("an inner aggregate over the same array is worked out once", () => {
    const many = Array.from({ length: 50_000 }, () => ({ price: 2 }));
    expect(verdict("EVERY(items.price = AVG(items.price))", { items: many })).toBe(true);
  });

  test("an array whose schema leaves out its type is still one", () => {
    const untyped = rulesOn("sql", { rows: { items: { properties: { n: { type: "integer" } } } } });
    expect(untyped.verdict("SUM(rows.n) = 4", { rows: [{ n: 1 }, { n: 2 }] })).toBe(false);
    expect(untyped.refusal("rows.n > 0")).toMatch(/^0: rows is an array/);
  });
});

test.each([
  ["refund <= amuont", '10: the schema has no field "amuont". Did you mean "amount"?'],
  ["customer.cty = 'x'", '9: the schema has no field "cty" in customer. Did you mean "city"?'],
  ["SUM(items.prize) > 0", '10: the schema has no field "prize" in items[]. Did you mean "price"?'],
  ['currency = "EUR"', '11: the schema has no field "EUR". Text goes in single quotes.'],
  ["amount.cents > 0", '7: amount is not an object, so it has no field "cents"'],
  ["amount[0] > 0", "7: amount is not an array, so it has no items"],
  ["amount + 1", "7: a rule needs a boolean, not a number"],
  ["amount > '5'", "9: > cannot take a number and text. Convert one with CAST"],
  ["LOWER(amount) = 'a'", "6: LOWER needs text, not a number. Convert one with CAST"],
  [
    "count < NOW()",
    "0: < cannot take a number and a timestamp. Say what the number counts, with TIMESTAMP_SECONDS or TIMESTAMP_MILLIS",
  ],
  ["paid + 1 > 0", "5: + cannot take a boolean and a number"],
  ["tags < tags", "5: < cannot order arrays"],
  ["amount != NULL", "7: <> NULL is never true or false. Write IS NOT NULL"],
  ["0 < amount < 5", "11: comparisons cannot be chained. Use AND or BETWEEN"],
  ["due > '2026-02-30'", "6: the text is not a date or timestamp, as 2026-01-05 or 2026-01-05T10:00:00Z"],
  ["due > NOW() - INTERVAL '1 dya'", "23: the text is not an interval, as 15 minutes or 1 day 12 hours"],
  ["EXTRACT(YAER FROM due) > 0", '8: unknown part of a time, "YAER". Did you mean "YEAR"?'],
  ["CAST(amount AS INTGER) > 0", '15: unknown type "INTGER". Did you mean "INTEGER"?'],
  ["LENGHT(currency) > 0", '0: unknown function "LENGHT". Did you mean "LENGTH"?'],
  ["ROUND() > 0", "0: ROUND takes 1 to 2 arguments, not 0"],
  ["amount > 1 / 0", "11: division by zero"],
  ["email ~ currency", "8: a regular expression must be a constant text"],
  [
    "items.price > 0",
    "0: items is an array. Use an aggregate such as EVERY or SUM, or an index, as items[0]",
  ],
  ["SUM(amount) > 0", "0: SUM needs a field that the schema declares as an array"],
  ["ANY(items.sku = tags)", "0: ANY goes through one array, but this one names items and tags"],
  ["COUNT(*) > 0", "0: a rule sees one message, so * has no rows. Name an array, as COUNT(items)"],
  ["count IN (SELECT 1)", "10: a rule is a condition on one message, and cannot hold a SELECT"],
  ["paid && paid", '5: unexpected "&". Write AND'],
  ["currency = 'EUR", "11: this ' is never closed"],
  ["(amount > 0", '11: expected ")", not the end of the rule'],
  ["amount >", "8: expected a value, not the end of the rule"],
  ["paid paid", '5: expected an operator or the end of the rule, not "paid"'],
])("%s is refused", (source, expected) => {
  expect(refusal(source)).toBe(expected);
});

test("a regular expression that does not compile is refused at its place", () => {
  expect(refusal("currency ~ '(a'")).toMatch(/^11: the regular expression cannot be used: ./);
});
