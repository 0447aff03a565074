import fc from "fast-check";
import { expect, test } from "vitest";
import { CharacterSets } from "./character-sets.js";
import { compileLinear } from "./linear.js";
import { parse } from "./syntax.js";

const linear = (source, flags = "") => compileLinear(parse(source), new CharacterSets(flags));

const ATOMS = String.raw`a b a b k . \s \S \w \W \d [ab] [^a] [^\s\d] [a-é] [^] [] 😀 \n É`.split(" ");
const REPEATS = ["", "", "", "*", "+", "?", "{2}", "{0,2}", "{2,}", "+?", "{0}"];
const LETTERS = [..."aabbkK1 \n\r\v\u00a0\u2028\ufefféÉ😀\u212a\u017f", "\ud800", "\udc00"];

const joined = (part, maxLength, separator = "") =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));
const repeated = (part) => fc.tuple(part, fc.constantFrom(...REPEATS)).map((parts) => parts.join(""));

function patterns(depth, anchors, looks) {
  const atom = repeated(fc.constantFrom(...ATOMS));
  const elements = [atom, atom, atom, fc.constantFrom(...anchors, "\\b", "\\B", "")];
  if (depth > 0) {
    const inner = patterns(depth - 1, anchors, looks);
    elements.push(repeated(inner.map((body) => `(${body})`)));
    elements.push(...looks.map((look) => inner.map((body) => `(${look}${body})`)));
  }
  return joined(joined(fc.oneof(...elements), 3), 2, "|");
}

test.each([
  ["no look-around", "", ["^", "$"], [], 1000],
  ["look-aheads", "", ["^", "$"], ["?=", "?!"], 1000],
  ["look-behinds", "s", ["^", "$"], ["?<=", "?<!"], 1000],
  ["line starts", "m", ["^"], ["?<="], 300],
  ["line ends", "m", ["$"], ["?!"], 300],
  ["case ignored", "i", ["^", "$"], ["?="], 15],
])("gives RegExp's verdict: %s", (_name, flags, anchors, looks, numRuns) => {
  const texts = fc.array(joined(fc.constantFrom(...LETTERS), 5), { minLength: 20, maxLength: 20 });
  fc.assert(
    fc.property(patterns(2, anchors, looks), texts, (source, some) => {
      // Left to find its own start, V8 also tries between the halves of a surrogate pair, against ECMA-262.
      const reference = new RegExp(`(?<![^])[^]*?(?:${source})`, `${flags}uy`);
      const pattern = linear(source, flags);
      const all = ["", ...some];
      expect(all.filter((text) => pattern.test(text))).toEqual(
        all.filter((text) => text.search(reference) === 0),
      );
    }),
    { seed: 1, numRuns },
  );
});

test("counts repeats past RE2's limit of 1000", () => {
  const lengthsThatMatch = (source, lengths) => {
    const pattern = linear(source);
    return lengths.filter((length) => pattern.test("a".repeat(length)));
  };
  expect(lengthsThatMatch("^a{1500,2600}$", [1499, 1500, 2600, 2601])).toEqual([1500, 2600]);
  expect(lengthsThatMatch("^a{2000,}$", [1999, 2000, 3001])).toEqual([2000, 3001]);
  expect(lengthsThatMatch("^((a{30}){7}){9,11}$", [1680, 1890, 1891, 2310, 2520])).toEqual([1890, 2310]);
});

test("counts the kelvin sign as a word character only when case is ignored", () => {
  expect([linear("\\b", "i").test("\u212a"), linear("\\b").test("\u212a")]).toEqual([true, false]);
});

test("does not pair lone surrogates when it reverses a text", () => {
  expect(linear("^(?=..$)").test("\udc00\ud800")).toBe(true);
});
