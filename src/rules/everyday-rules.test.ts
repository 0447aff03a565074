import { expect, test } from "vitest";
import { NOW, rulesOn } from "../../test/rules/rules-on.js";

const text = { type: ["string", "null"] };
const number = { type: ["number", "null"] };
const listOf = (properties) => ({ type: "array", items: { type: "object", properties } });
const EVENT = {
  ref: text,
  account: text,
  account_no: { type: "integer" },
  kind: text,
  link: text,
  value: number,
  sent_ms: { type: "integer", format: "timestamp-millis" },
  seen_at: { type: "string", format: "date-time" },
  booked_on: { type: "string", format: "date" },
  lines: listOf({ units: { type: "integer" }, each: { type: "number" } }),
  full_name: text,
  given_name: text,
};
const now = Date.parse(NOW);
const uuid = "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11";
const UUID = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}";
const lines = [
  { units: 3, each: 19.99 },
  { units: 1, each: 0.1 },
];

/** What teams ask of their events: in SQL, in CEL, a message that passes and one that does not. */
const RULES = {
  "both identifiers are given": [
    "account IS NOT NULL AND ref IS NOT NULL",
    "has(message.account) && has(message.ref)",
    { account: "a", ref: "r" },
    { account: "a", ref: null },
  ],
  "an identifier is not empty": ["LENGTH(ref) >= 1", "size(message.ref) >= 1", { ref: "r" }, { ref: "" }],
  "an identifier is a prefix and a UUID": [
    `ref ~ '^PAY-${UUID}$'`,
    `message.ref.matches('^PAY-${UUID}$')`,
    { ref: `PAY-${uuid}` },
    { ref: uuid },
  ],
  "a number is positive": ["account_no > 0", "message.account_no > 0", { account_no: 1 }, { account_no: 0 }],
  "an optional value is not negative": [
    "value >= 0",
    "!has(message.value) || message.value >= 0",
    { value: null },
    { value: -0.01 },
  ],
  "a value lies in a range": [
    "value BETWEEN 0 AND 1000000",
    "message.value >= 0 && message.value <= 1000000",
    { value: 1e6 },
    { value: 1000000.01 },
  ],
  "a value has ten digits, two of them after the point": [
    "value = ROUND(value, 2) AND ABS(value) < 1e8",
    "string(message.value).matches('^-?[0-9]{1,8}([.][0-9]{1,2})?$')",
    { value: 19.99 },
    { value: 19.999 },
  ],
  "a kind is one of a set": [
    "kind IN ('view', 'sale')",
    "message.kind in ['view', 'sale']",
    { kind: "sale" },
    { kind: "Sale" },
  ],
  "a link is a web address": [
    "link LIKE 'http://_%' OR link LIKE 'https://_%'",
    "message.link.matches('^https?://.')",
    { link: "https://example.com" },
    { link: "example.com" },
  ],
  "a sale has a value": [
    "CASE WHEN kind = 'sale' THEN value IS NOT NULL ELSE true END",
    "message.kind != 'sale' || has(message.value)",
    { kind: "view" },
    { kind: "sale", value: null },
  ],
  "a count of milliseconds is not in the future": [
    "sent_ms <= CURRENT_TIMESTAMP()",
    "timestamp(message.sent_ms / 1000.0) <= now",
    { sent_ms: now },
    { sent_ms: now + 1 },
  ],
  "a count of milliseconds is after the launch": [
    "sent_ms <= CURRENT_TIMESTAMP() AND sent_ms >= '2020-01-01'",
    "timestamp(message.sent_ms / 1000) >= timestamp('2020-01-01T00:00:00Z')",
    { sent_ms: Date.parse("2020-01-01") },
    { sent_ms: now / 1000 },
  ],
  "an event is at most a quarter of an hour old": [
    "seen_at >= CURRENT_TIMESTAMP - INTERVAL '15 minutes'",
    "now - timestamp(message.seen_at) <= duration('15m')",
    { seen_at: "2026-01-05T09:45:00Z" },
    { seen_at: "2026-01-05T10:44:59+01:00" },
  ],
  "a date is not after today": [
    "booked_on <= CURRENT_DATE",
    "timestamp(message.booked_on) <= now",
    { booked_on: "2026-01-05" },
    { booked_on: "2026-01-06" },
  ],
  "there is a line": ["CARDINALITY(lines) >= 1", "size(message.lines) >= 1", { lines }, { lines: [] }],
  "each line has units and a price": [
    "EVERY(lines.units > 0 AND lines.each > 0)",
    "message.lines.all(l, l.units > 0 && l.each > 0)",
    { lines },
    { lines: [...lines, { units: 0, each: 1 }] },
  ],
  "the total is that of the lines, to a cent": [
    "ABS(value - SUM(lines.units * lines.each)) <= 0.01",
    "math.abs(message.value - message.lines.map(l, l.units * l.each).sum()) <= 0.01",
    { value: 60.075, lines },
    { value: 60.09, lines },
  ],
  "a new field agrees with the one that it replaces": [
    "given_name = SPLIT_PART(full_name, ' ', 1)",
    "message.given_name == message.full_name.split(' ')[0]",
    { full_name: "First Last", given_name: "First" },
    { full_name: "First Last", given_name: "Last" },
  ],
};

const [sql, cel] = [rulesOn("sql", EVENT), rulesOn("cel", EVENT)];

test.each(Object.entries(RULES))("%s", (_, [inSql, inCel, good, bad]) => {
  expect([sql.verdict(inSql, good), sql.verdict(inSql, bad)]).toEqual([true, false]);
  expect([cel.verdict(inCel, good), cel.verdict(inCel, bad)]).toEqual([true, false]);
});
