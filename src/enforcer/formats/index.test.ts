import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FORMATS } from "./index.js";

// The tables of docs/formats.md are tests too. These are the cases that a reader does not need.
test.each([
  ["date-time", ["2017-01-01T00:29:60.5+00:30", "2000-02-29T00:00:00-00:00"], ["2016-12-31T23:59:60+01:00"]],
  ["date-time", [], ["2026-01-05T10:00:00+24:00", "2026-01-05T10:00:00.Z", "2026-01-05T10:00:00Z\n"]],
  ["time", ["00:00:60+00:01", "23:58:60-00:01"], ["23:58:60Z", "23:59:61Z"]],
  ["duration", ["P1Y2M3DT4H5M6S"], ["P", "PT", "P1DT", "P1W2D", "p1d"]],
  [
    "email",
    ["a@[IPv6:2001:db8::1]", '"a\\"@"@example.com'],
    ["a@[2001:db8::1]", "a@b@example.com", "a@-b.com"],
  ],
  ["email", [`${"a".repeat(242)}@example.com`], [`${"a".repeat(243)}@example.com`]],
  ["email", [`a@${"b".repeat(63)}`, "a@xn--bcher-kva.example"], [`a@${"b".repeat(64)}`, "a@xn--x", "a@b-.c"]],
  ["uri", ["http://a:80?b#c/?"], ["http://a#b#c", "http://a/%", "http://a:8a", "http://a/[", "http://a\n"]],
  ["idn-email", ["😀@example.com", "a@cafe\u0301.example"], ["\ud800@example.com", "a@☃.example"]],
  [
    "hostname",
    [`${"a".repeat(63)}.com`, "r3--sn.example", "XN--BCHER-KVA.example"],
    [`${"a".repeat(64)}.com`],
  ],
  ["hostname", [`${"a.".repeat(126)}a`], [`${"a.".repeat(126)}aa`, "xn--n3h.example", "xn--abc-"]],
  [
    "idn-hostname",
    ["Bücher.Example", "faß.example", "例え。テスト", "l·l"],
    ["ｅxample", "e\u0301", "a\u00adb"],
  ],
  ["idn-hostname", ["r3--sn.bücher.example"], ["-a.bücher", "ab--ü", "ü..a", "a\u200db", "a\u05d0"]],
  [
    "uri",
    ["http://u:p@[::1]:80/", "http://[v7.a:b]/", "a:", "file:///a"],
    ["http://[::1/", "http://a:b/", "a:#b#c"],
  ],
  ["uri-reference", ["a/b:c", "?a?b", "//"], [":a", "1a:b", "//a@b@c", "a\n"]],
  ["iri", ["a:?\ue000", "a:😀"], ["a:\ue000", "a:#\ue000", "a:\ud800", "a:\ufffe"]],
  ["uri-template", ["{a.b}{+c}", "{%41}"], ["{a.}", "{a{b}}", "a}", "{%4}", "{a:1*}"]],
  ["byte", ["YQ==", "YWI=", "YWJj"], ["Y===", "====", "YQ=a", "YWJj\n"]],
])("%s accepts %j", (name, valid, invalid) => {
  expect([...valid, ...invalid].filter((text) => FORMATS[name].test(text))).toEqual(valid);
});

test("date agrees with the calendar", () => {
  const part = (max, width) => fc.nat(max).map((number) => String(number).padStart(width, "0"));
  const years = fc.oneof(part(9999, 4), fc.constantFrom("1900", "2000", "2100", "2024"));
  const days = fc.oneof(part(32, 2), fc.constantFrom("29", "30", "31"));
  fc.assert(
    fc.property(years, part(13, 2), days, (...parts) => {
      const text = parts.join("-");
      expect(FORMATS.date.test(text)).toBe(new Date(text).toJSON()?.startsWith(text) === true);
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test("integer formats take bigints, and doubles at their edge", () => {
  expect([2n ** 63n - 1n, 2n ** 63n, 2 ** 62, 2 ** 63].map(FORMATS.int64.test)).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

// Not timed: a quadratic check would not finish at these lengths, and a recursive one would throw.
describe("long values", () => {
  const units = ["a", "1", "a.", "a:", "/", "%41", "{a", "é", "~0", "(", '"\\', "xn--"];
  const checked = Object.keys(FORMATS).filter(
    (name) => FORMATS[name].type === "string" && name !== "binary" && name !== "password",
  );

  test.each(checked)("%s refuses a long run with a bad end", (name) => {
    for (const start of ["", "P", "a://", "{", "10:00:00."]) {
      for (const unit of units) expect(FORMATS[name].test(`${start}${unit.repeat(100_000)} ~)[`)).toBe(false);
    }
  });

  test.each([
    ["uri", "data:,", "a%20"],
    ["iri", "a:", "é😀/"],
    ["byte", "", "YWJj"],
    ["json-pointer", "", "/a~0"],
  ])("%s accepts 16 million characters", (name, start, unit) => {
    expect(FORMATS[name].test(start + unit.repeat(4_000_000))).toBe(true);
  });
});
