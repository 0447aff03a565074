// Rules that use every operator and function that the SQL export has, and rows that break and keep each.
import fc from "fast-check";

const maybe = (type, more) => ({ type: [type, "null"], ...more });
const ITEM = {
  type: "object",
  properties: {
    sku: maybe("string"),
    price: maybe("number"),
    quantity: maybe("integer"),
    at: maybe("string", { format: "date-time" }),
    ok: maybe("boolean"),
    parts: maybe("array", { items: { type: "object", properties: { cost: maybe("number") } } }),
  },
};

export const SCHEMA = {
  type: "object",
  properties: {
    a: maybe("number"),
    b: maybe("number"),
    n: maybe("integer"),
    s: maybe("string"),
    t: maybe("string"),
    when: maybe("string"),
    paid: maybe("boolean"),
    at: maybe("string", { format: "date-time" }),
    until: maybe("string", { format: "date-time" }),
    due: maybe("string", { format: "date" }),
    millis: maybe("integer", { format: "timestamp-millis" }),
    id: { type: ["string", "integer", "null"] },
    tags: maybe("array", { items: maybe("string") }),
    items: maybe("array", { items: ITEM }),
    to: maybe("object", { properties: { city: maybe("string"), "a.b": maybe("number") } }),
  },
};

const of = (...values) => fc.constantFrom(null, ...values);
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const list = (item) => fc.option(fc.array(item, { maxLength: 3 }), { freq: 8 });
const number = of(0, 1, -1, 2, 0.1, 0.2, 0.3, 2.5, -2.5, 19.99, 1000);
const whole = of(0, 1, 2, 3, -1, -2, 7, 4e15);
const text = of(
  "",
  "a",
  "A",
  "ab",
  "B",
  " a ",
  "é",
  "É",
  "ß",
  "😀b",
  "a%b",
  "a\nb",
  "a-b-c",
  "it's",
  "1",
  " 2.5",
  "1e2",
  "yes",
  "Off",
);
const time = of(
  "2026-01-05T10:00:00Z",
  "2026-01-05T00:30:00+02:00",
  "2026-01-31T23:59:59.5-08:00",
  "2024-02-29t12:00:00z",
  "2999-01-01T00:00:00Z",
);

export const ROWS = fc.sample(
  record({
    ...{ a: number, b: number, n: whole, s: text, t: text, paid: of(true, false), at: time, until: time },
    when: of(
      "2026-01-05",
      "2026-01-05 10:00",
      "2026-02-30",
      "soon",
      "2026-01-06T08:00:00+22:00",
      "2016-12-31T23:59:60.5Z",
      "2026-01-05 11:00 +01",
    ),
    due: of("2026-01-05", "2026-01-04", "2026-01-31", "2999-12-31"),
    millis: of(0, 1767607200000, 1767607200001, 9e15),
    id: of("1", 1, "a", 2),
    tags: list(of("a", "b", "B")),
    items: list(
      record({
        sku: of("a", "b", "B"),
        price: number,
        quantity: of(0, 1, 2),
        at: time,
        ok: of(true, false),
        parts: list(record({ cost: of(0, 1, 2) })),
      }),
    ),
    to: fc.option(record({ city: text, "a.b": number })),
  }),
  { seed: 6, numRuns: 250 },
);

export const RULES = String.raw`
a >= 0
a + b = 0.3
a - b < n * -1
n * n > 4
a / b > 1
n / 2 <> 3.5
b <> 0 AND a / b > 0
b = 0 OR a / b > 0
NOT (a / b > 0) IS NULL
a % b = 0
MOD(n, 2) = 1 OR DIV(a, b) = -2
ABS(a) > SIGN(b) + +1
ROUND(a) = 3 OR TRUNC(b) = -2 OR FLOOR(a) = CEIL(b)
ROUND(a, b) = TRUNC(a, 1)
a BETWEEN b AND 1 / n
a NOT IN (1, b, 2 / n)
a IS DISTINCT FROM b
paid
paid IS NOT TRUE AND (a > 0) IS NOT FALSE AND (b > 0) IS NOT UNKNOWN
paid > (a > 0)
s < t
s BETWEEN 'A' AND 'a'
s IN ('it''s', 'é', '')
s LIKE 'a%' OR t LIKE '_b'
s LIKE 'a!%_' ESCAPE '!'
s ILIKE 'É' OR t ILIKE 'A_b'
s ~ '^\w+$'
s !~* '^[ab]$'
REGEXP_LIKE(s, '^a.b$|\bb\b')
s || t || n <> 'aa1' AND a || '' <> '2.5'
CONCAT(s, paid, n) > 'b'
LENGTH(s) = OCTET_LENGTH(s)
LOWER(s) = s
UPPER(s) IN ('SS', 'É', t)
LOWER(s) || UPPER(t) < 'b'
TRIM(s) = s AND LTRIM(t, 'a') = RTRIM(t, 'c')
SUBSTRING(s FROM n FOR a) = ''
SUBSTR(s, n) = 'b'
LEFT(s, n) = RIGHT(s, n)
POSITION('b' IN s) = 2 OR STRPOS(s, t) = 1
STARTS_WITH(s, t) OR ENDS_WITH(s, 'b') OR CONTAINS(t, '%')
REPLACE(s, t, 'x') = s
SPLIT_PART(s, '-', n) <> 'b'
CAST(s AS NUMERIC) > 1
s::INT = 1
TRY_CAST(s AS INTEGER) IS NULL
CAST(a AS INT) = 3 OR CAST(a AS DECIMAL(2, 1)) = 0.1
CAST(s AS BOOLEAN)
a::BOOL AND paid::INT = 1
CAST(a AS VARCHAR(2)) <> '19'
at < until
at >= '2026-01-05 10:00'
at <= CURRENT_TIMESTAMP AND due < CURRENT_DATE
at::DATE = due
at + INTERVAL '1 month' > '2026-03-01 07:59:59'
until - at > INTERVAL 1 HOUR
at + INTERVAL n DAY > until
(until - at) / a > '1 day'
due + n > DATE '2026-01-05'
due - DATE(at) = 1
due LIKE '%-05'
EXTRACT(DOW FROM at) = 0 OR YEAR(due) > 2026 OR HOUR(until) = 7 OR DATE_PART('week', at) = 9
EXTRACT(SECOND FROM at) = 59.5
EXTRACT(EPOCH FROM INTERVAL '1 year' * a) = 31104000
DATE_TRUNC('week', at) = '2026-01-05'
millis > at
TIMESTAMP_SECONDS(n) < '1970-01-01 00:00:02'
"when" = at
TRY_CAST("when" AS TIMESTAMP) > '2017-01-01' IS TRUE
COALESCE(until, at) > '2026-01-05T09:00:00Z'
COALESCE(a, 1 / n, 0) > 0
NULLIF(a, b) IS NOT NULL
GREATEST(a, b, 1) = 1 OR LEAST(s, t) = 'B'
GREATEST(at, until) = at
CASE WHEN n > 1 THEN a / b WHEN paid THEN 1 END > 0
CASE s WHEN 'a' THEN 1 WHEN t THEN 2 ELSE 0 END > 0
IF(paid, s, t) <> 'a'
id = 1
id IN ('a', 2) OR id IS NULL
to.CITY <> 'a' AND "to"['a.b'] > 0
items[1].price > 0 AND tags[0] <> 'a'
CARDINALITY(tags) = 2
'a' = ANY(tags)
a >= ALL(items.price)
EVERY(tags IS NOT NULL)
EVERY(items.quantity > 0) IS NOT NULL
NOT EVERY(items.price / items.quantity > 0)
ANY(items.price / items.quantity > 0)
EVERY(items.at <= at)
a = COALESCE(SUM(items.price * items.quantity), 0)
AVG(items.quantity) = 1.5
MIN(tags) = 'B' OR MAX(items.ok) OR MAX(items.at) < '2026-01-05'
COUNT(DISTINCT items.sku) = COUNT(items)
SUM(1 / items.quantity) FILTER (WHERE items.price > 0) > 0.5
EVERY(items.price <= AVG(items.price))
SUM(items.parts.cost) > 2
EVERY(items.quantity = SUM(items.parts.cost))`
  .trim()
  .split("\n");
