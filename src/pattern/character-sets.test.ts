import { expect, test } from "vitest";
import { CharacterSets, has, representatives } from "./character-sets.js";
import { parse } from "./syntax.js";

test.each([
  [".", ""],
  [".", "s"],
  ["\\s", ""],
  ["[^\\W\\d]", ""],
  ["[\\0-a\\u{10ffff}]", ""],
  ["[^\\p{L}\\p{Cs}]", ""],
  ["\\P{Cn}", ""],
  ["[k-s𐐀]", "i"],
])("%s with flags '%s' has the members that RegExp gives it", (source, flags) => {
  const set = new CharacterSets(flags).of(parse(source).alternatives[0].elements[0]);
  const reference = new RegExp(source, `${flags}u`);
  const differing = [];
  for (let code = 0; code <= 0x10ffff; code++) {
    if (has(set, code) !== reference.test(String.fromCodePoint(code))) differing.push(code);
  }
  expect(differing).toEqual([]);
});

test("one character stands for each overlap of the sets, and one for the rest", () => {
  const first = [10, 30];
  const second = [20, 40];
  const groups = representatives([first, second]).map((code) => `${+has(first, code)}${+has(second, code)}`);
  expect(groups.sort()).toEqual(["00", "01", "10", "11"]);
});
