import fc from "fast-check";
import { expect, test } from "vitest";
import { countCodePoints, quote, truncate } from "./text.js";

const texts = fc.string({
  unit: fc.constantFrom("a", "😀", "\ud83d", "\ude00", '"', "\u009b", "\u2028", "\n"),
});

test("length counts code points, lone surrogates too", () => {
  expect(countCodePoints("😀")).toBe(1);
  fc.assert(
    fc.property(texts, (text) => countCodePoints(text) === [...text].length),
    { seed: 1 },
  );
});

test("a text is never cut inside a character", () => {
  expect([3, 4, 5].map((length) => truncate("a😀bc", length))).toEqual(["a…", "a😀…", "a😀bc"]);
});

test("a quoted text reads back, and holds nothing that steers a terminal", () => {
  fc.assert(
    fc.property(texts, (text) => {
      expect(JSON.parse(quote(text))).toBe(text);
      expect(quote(text)).not.toMatch(/[\p{Cc}\p{Cs}\p{Zl}]/u);
    }),
    { seed: 1 },
  );
});

test("ASCII is quoted as JSON quotes it", () => {
  for (let code = 0; code < 0x7f; code++) {
    const text = `a${String.fromCharCode(code)}`;
    expect(quote(text)).toBe(JSON.stringify(text));
  }
});
