import { Environment } from "@marcbachmann/cel-js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { form } from "../../../test/rules/form.js";
import { ORDER, rulesOn } from "../../../test/rules/rules-on.js";

const { verdict, refusal } = rulesOn("cel", ORDER);
const holds = (source, message, expected) => expect(verdict(source, message)).toBe(expected);

describe("numbers", () => {
  test.each([
    ["message.count / 2 == 3", { count: 7 }, true],
    ["message.amount / 2 == 3.5", { amount: 7 }, true],
    ["message.count * message.amount == 10.5", { count: 7, amount: 1.5 }, true],
    ["type(message.count) == int && type(message.amount) == double", { count: 7, amount: 7 }, true],
    ["message.id / 2 == 3 && type(message.id) == int", { id: 7 }, true],
    ["message.extra.n / 2 == 3.5 && message.extra.n % 2 == 1", { extra: { n: 7 } }, true],
    ["message.limits.all(k, message.limits[k] / 2 == 3)", { limits: { a: 7 } }, true],
    ["message.count == 9007199254740993", '{"count":9007199254740993}', true],
    ["message.count == 9007199254740992", '{"count":9007199254740993}', false],
    ["message.count % 10 == 3", { count: 9007199254740993n }, true],
    ["{9007199254740993: true}[message.count]", { count: 9007199254740993n }, true],
    ["message.count + 1 > 0", '{"count":9223372036854775807}', "integer overflow"],
    ["uint(message.count) - 2u > 0u", { count: 1 }, "integer overflow"],
    ["message.amount / 0.0 >= 0.0 || message.amount / 0.0 < 0.0", { amount: 0 }, false],
  ])("%s on %o is %s", holds);
});

describe("null and missing fields", () => {
  test.each([
    ["has(message.refund)", { refund: 0 }, true],
    ["has(message.refund)", { refund: null }, false],
    ["has(message.customer.city)", {}, false],
    ["has(message.constructor) || has(message.extra.toString)", { extra: {} }, false],
    ["has(message['unit price'])", { "unit price": 1 }, true],
    ["'refund' in message", { refund: null }, true],
    ["message.refund == null", { refund: null }, true],
    ["message.refund > 0", {}, "message.refund is missing"],
    ["message.refund > 0.5", { refund: null }, "> cannot take null and double"],
    ["message.paid", { paid: null }, "a rule needs bool, not null"],
    ["message.items[2].price > 0", { items: [] }, "message.items[2].price is missing"],
    ["message.refund > 0 || true", {}, true],
    ["message.refund > 0 && false", {}, false],
    ["message.refund > 0 && true", {}, "message.refund is missing"],
    ["message.?refund.orValue(0) == 0", { refund: null }, true],
    ["message.?customer.city.orValue('') == 'Oslo'", { customer: { city: "Oslo" } }, true],
    ["message.?items.orValue([]).all(i, i.quantity / 2 == 1)", { items: [{ quantity: 3 }] }, true],
    ["message.?limits.orValue({'a': 1}).a == 1", {}, true],
  ])("%s on %j is %s", holds);
});

describe("lists", () => {
  const items = [{ sku: "a", quantity: 3 }, { sku: "a" }];
  test.each([
    ["message.items.all(i, i.quantity > 5)", false],
    ["message.items.all(i, i.quantity > 0)", "i.quantity is missing"],
    ["message.items.exists(i, i.quantity > 0)", true],
    ["message.items.all(a, message.items.exists_one(b, a.sku == b.sku))", false],
    ["message.items.filter(i, has(i.quantity)).map(i, i.quantity / 2) == [1]", true],
    ["message.items.all(message, message.sku == 'a')", true],
    ["message.items[1] == {'sku': 'a'}", true],
  ])("%s is %s", (source, expected) => holds(source, { items }, expected));

  test("a loop inside a loop is stopped, even where a fault would be put aside", () => {
    const tags = Array.from({ length: 200_000 }, (_, at) => String(at));
    const source = "message.tags.all(a, a in message.tags) || true";
    expect(verdict(source, { tags })).toBe("it visits more than 10,000,000 items");
  });
});

test("matches ends on a pattern that backtracks badly", () => {
  holds("message.currency.matches('^(a+)+$')", { currency: `${"a".repeat(100_000)}!` }, false);
});

test("two date-time fields are ordered as instants", () => {
  const message = { created_at: "2026-01-05T11:00:00+02:00", shipped_at: "2026-01-05T09:30:00Z" };
  holds("message.shipped_at > message.created_at", message, true);
  holds("now - timestamp(message.created_at) == duration('1h')", message, true);
});

describe("headers and key", () => {
  const headers = [
    ["x-source", Buffer.from("web")],
    ["x-source", Buffer.from("app")],
    ["empty", null],
    ["__proto__", Buffer.from("p")],
  ];
  test.each([
    ["headers['x-source'] == 'app' && key == message.id", true],
    ["has(headers.empty) || 'empty' in headers || has(headers.constructor)", false],
    ["headers == {'x-source': 'app', '__proto__': 'p'}", true],
    ["headers.exists(name, name.startsWith('x-'))", true],
    ["headers.tenant == 'a'", "headers.tenant is missing"],
    ["headers[?'tenant'].orValue('none') == 'none'", true],
  ])("%s is %s", (source, expected) => {
    expect(verdict(source, { id: "7" }, { key: Buffer.from("7"), headers })).toBe(expected);
  });

  test("without a broker's message there are none", () => {
    holds("key == null && size(headers) == 0 && !has(headers.a)", {}, true);
  });
});

test.each([
  ["message.amuont > 0", '8: the schema has no field "amuont". Did you mean "amount"?'],
  ["has(message.refnud)", '12: the schema has no field "refnud". Did you mean "refund"?'],
  ["message['amuont'] > 0", '8: the schema has no field "amuont". Did you mean "amount"?'],
  [
    "message.items.filter(i, true).all(i, i.prize > 0)",
    '39: the schema has no field "prize" in items[]. Did you mean "price"?',
  ],
  ["amount > 0", '0: unknown name "amount". Did you mean "message.amount"?'],
  ["message.amount", "8: a rule needs bool, not double"],
  ["message.amount == '5'", "0: == cannot take double and string"],
  ["message.count in ['1']", "0: in cannot take int and string"],
  ["message.amount % 2 == 0", "0: % cannot take double and int"],
  [
    "message.created_at < now",
    "0: < cannot take string and timestamp. Convert the string with timestamp() or duration()",
  ],
  [
    "message.items.price > 0",
    "14: a list's index must be int, not string. Reach its items' fields with all(), exists() or map()",
  ],
  ["message.currency.startswith('E')", '17: unknown method "startswith". Did you mean "startsWith"?'],
  ["message.email.matches(message.currency)", "30: a regular expression must be a constant text"],
  ["now - duration('1d') < now", "6: the text is not a duration, as 90s, 15m or 1h30m"],
  ["now.getHours('Mars/Olympus') > 0", "13: the text is not a time zone, as Europe/Paris or +01:00"],
  ["message.?refund > 0", "9: an optional field needs .orValue(…) or .hasValue()"],
  ["message.paid ? 1 : 'a'", "19: the two sides of : are int and string, and must be alike"],
  ["message.tags.all(true)", "13: all takes a name and an expression, as in all(x, x > 0)"],
  ["bytes(key) == b'é'", "14: a bytes literal must be ASCII. Use \\x escapes, or bytes('…')"],
  ["message.count >", "15: unexpected token: the end of the rule"],
  ["message.count = 1", "14: unexpected character: =. CEL has ==, && and ||; SQL goes under sql"],
])("%s is refused", (source, expected) => {
  expect(refusal(source)).toBe(expected);
});

test("agrees with cel-js's own evaluator on generated expressions", () => {
  const one = fc.constantFrom;
  const either = (leaf, ...forms) => fc.oneof({ maxDepth: 3, depthIdentifier: "cel" }, leaf, ...forms);
  const { bool } = fc.letrec((tie) => {
    const [bool, int, double, string, list] = ["bool", "int", "double", "string", "list"].map(tie);
    const comparison = one("==", "!=", "<", "<=", ">", ">=");
    return {
      int: either(
        one("message.count", "0", "1", "-7", "3037000500"),
        form("(# # #)", int, one("+", "-", "*", "/", "%"), int),
        form("size(#)", fc.oneof(string, list)),
        form("(# ? # : #)", bool, int, int),
        form("#[#]", list, one("0", "1")),
      ),
      double: either(
        one("message.amount", "0.1", "-2.5"),
        form("(# # #)", double, one("+", "-", "*", "/"), double),
        form("double(#)", int),
      ),
      string: either(
        one("message.currency", "''", "'ab'"),
        form("(# + #)", string, string),
        form("string(#)", int),
        form("#.upperAscii()", string),
      ),
      list: either(
        one("[1, 2]", "[0]"),
        form("[#, #]", int, int),
        form("#.filter(x, x > #)", list, int),
        form("#.map(x, # / x)", list, int),
      ),
      bool: either(
        form("(# # #)", one("message.count", "2"), comparison, one("0", "2")),
        ...[int, double, string].map((operand) => form("(# # #)", operand, comparison, operand)),
        form("(# # #)", bool, one("&&", "||"), bool),
        form("!#", bool),
        form("(# in #)", int, list),
        form("#.#(#)", string, one("contains", "startsWith", "endsWith"), string),
        form("#.#(x, # % x == 0)", list, one("all", "exists", "exists_one"), int),
      ),
    };
  });
  const messages = fc.record({
    count: fc.integer({ min: -3, max: 3 }),
    amount: one(0.2, 7),
    currency: one("a", "b"),
  });

  const schema = { count: "int", amount: "double", currency: "string" };
  const oracle = new Environment().registerVariable({ name: "message", schema });
  const seen = new Set();
  const agrees = (source, message) => {
    // A constant part that fails is refused at load, where cel-js may never reach it.
    if (/division by zero|integer overflow/.test(refusal(source))) return;
    let theirs = "fault";
    try {
      theirs = oracle.evaluate(source, { message: { ...message, count: BigInt(message.count) } });
    } catch (error) {
      if (error.name !== "EvaluationError") throw error;
    }
    const ours = verdict(source, message);
    expect(typeof ours === "string" ? "fault" : ours).toBe(theirs);
    seen.add(theirs);
  };
  fc.assert(fc.property(bool, messages, agrees), { seed: 1, numRuns: 3000 });
  expect(seen).toEqual(new Set([true, false, "fault"]));
});
