import { expect, test } from "vitest";
import { backtracksLittle } from "./backtracking.js";
import { CharacterSets } from "./character-sets.js";
import { parse } from "./syntax.js";

const isSafe = (source, flags = "") => backtracksLittle(parse(source), new CharacterSets(flags));
const lines = (text) => text.trim().split(/\s*\n\s*/);

test.each(
  lines(String.raw`
    ^[A-Z]{3}$
    ^x-
    \d+
    .*
    [0-9a-f]{64}
    \d{1,3}\.\d{1,3}
    ^.{1,100000}$
    ^[a-z0-9]+(-[a-z0-9]+)*$
    ^[\w.%+-]+@[a-zA-Z0-9.-]+\.[a-zA-Z]{2,}$
    ^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[0-9a-z-]+(\.[0-9a-z-]+)*)?$
    ^"([^"\\]|\\.)*"$
    ^((?!foo).)*$
    ^(\p{Lu}\p{Ll}+)+$
    (.)\1
    (?<=ab|c)d
  `),
)("%s stays on RegExp", (source) => {
  expect(isSafe(source)).toBe(true);
});

test.each(
  lines(String.raw`
    ^(a+)+$
    ^(a|a)*$
    ^(a|ab|b)*$
    ^(a*)*$
    ^(\d+|\w+-)*$
    ^(\p{L}|é)+$
    (a+)+b|a
    ^\d+\d+$
    ^.*,.*,$
    \s+$
    a+b
    \d+\b
    a{100000}
    ^(a?){40}a{40}$
    ^(|){40}b
    ^a$(|){40}b
    (?=a*)b
    ^(a(?=a*))*$
    (?<=a+)b
    (?<=(a|a){40})b
    (?<=(?=a*))b
    ^(a+)\1$
    ^(^a+)a*\1$
    ^(a\1)+$
  `),
)("%s does not", (source) => {
  expect(isSafe(source)).toBe(false);
});

test.each([
  ["^(a|A)*$", "i"],
  ["^(.|\\n)*$", "s"],
  ["^\\s*x", "m"],
])("%s is risky only under the flag %s", (source, flags) => {
  expect([isSafe(source), isSafe(source, flags)]).toEqual([true, false]);
});

test("a long list of codes stays on RegExp", () => {
  const letters = [..."ABCDEFGHIJKLMNOP"];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  expect(isSafe(`^(${codes.join("|")})$`)).toBe(true);
});
