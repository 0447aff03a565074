import { describe, expect, test } from "vitest";
import { compilePattern, PatternError } from "./index.js";

const matching = (source, texts, options?) => {
  const pattern = compilePattern(source, options);
  return texts.filter((text) => pattern.test(text));
};

// None of these is timed: at this length an engine that backtracks would not finish at all.
describe("a pattern that backtracks badly answers on a long text", () => {
  const long = "a".repeat(300_000);

  test.each([
    ["(a+)+$", "!", ""],
    ["^(a|a)*$", "!", ""],
    [String.raw`^(\w+\s?)*$`, "!", " b"],
    ["^a*a*a*b$", "", "b"],
    [".*a.*a.*b", "", "b"],
    ["^(?=(a+)+$)", "!", ""],
    ["(?=.*a.*b)(?=.*c).{8,}", "b", "bc"],
    ["(?<=b(a+)+)c", "c", "bac"],
    ["(?i)(A+)+$", "!", ""],
  ])("%s", (source, badEnd, goodEnd) => {
    const pattern = compilePattern(source);
    expect([pattern.test(long + badEnd), pattern.test(long + goodEnd)]).toEqual([false, true]);
  });
});

test("a text that runs RegExp out of stack still gets its verdict", () => {
  const text = "a".repeat(9_000_000);
  expect(() => /^((a)|b)*$/u.test(text)).toThrow(RangeError);
  expect(compilePattern("^((a)|b)*$").test(text)).toBe(true);
  // Only this engine can run a back-reference, so here there is no second opinion.
  expect(compilePattern(String.raw`^((a)|b)*\2$`).test(text)).toBe(false);
});

describe("patterns in real use", () => {
  test.each([
    [String.raw`^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*[@$!%])[A-Za-z\d@$!%]{8,64}$`, "Sesame1!x", "sesame1!x"],
    [String.raw`(?=.*[a-z])(?=.*[A-Z])(?=.*\d).{8,}`, "short\nSesame123", "Ses\name12345"],
    ["^(?=.*[A-Z].*[A-Z])(?=.*[0-9].*[0-9]).{8,}$", "SeSame12", "Sesame12"],
    [String.raw`^(?!.*(.)\1{2})(?=.*\d).{8,32}$`, "seesame1", "seeesame1"],
    ["^(?=.{3,20}$)(?![_.])(?!.*[_.]{2})[a-z0-9._]+(?<![_.])$", "ann.b", "ann.b_"],
    [String.raw`^(?=.{1,253}$)((?!-)[a-z0-9-]{1,63}(?<!-)\.)+[a-z]{2,6}$`, "a-b.example.com", "a-.com"],
    [
      String.raw`^[0-9A-F]{2}([:-])(?:[0-9A-F]{2}\1){4}[0-9A-F]{2}$`,
      "00:1A:2B:3C:4D:5E",
      "00:1A-2B:3C:4D:5E",
    ],
    [String.raw`^[^\s@]+@[^\s@]+\.[^\s@]+$`, "ann@example.com", "ann\u00a0b@example.com"],
    [String.raw`^(?!\s*$).+`, " a", "  "],
    [String.raw`^.*(?<!\.exe)$`, "a.txt", "a.exe"],
  ])("%s", (source, good, bad) => {
    expect(matching(source, [good, bad])).toEqual([good]);
  });
});

describe("translation", () => {
  test("keeps unicode mode for the rest of the pattern", () => {
    expect(matching(String.raw`^\p{L}\-.$`, ["é-😀", "p{L}-a"])).toEqual(["é-😀"]);
  });

  test("takes flags after a leading anchor", () => {
    expect(matching("^(?i)ab$", ["AB", "xab"])).toEqual(["AB"]);
  });

  test("keeps \\A and \\Z at the ends of the text under (?m)", () => {
    expect(matching(String.raw`(?m)\Aa$\n^b\Z`, ["a\nb", "\na\nb", "a\nb\n"])).toEqual(["a\nb"]);
    expect(matching(String.raw`(?m)\A(a+)+\Z`, ["aa", "\naa", "aa\n"])).toEqual(["aa"]);
  });

  test("lets a dot match a line break under (?s)", () => {
    expect(matching("(?s)^a.b$", ["a\nb", "ab"])).toEqual(["a\nb"]);
  });

  test("leaves alone what only looks foreign", () => {
    expect(matching(String.raw`^\\A[(?P<]\_\++$`, ["\\AP_++", "P_+"])).toEqual(["\\AP_++"]);
  });

  test("does not make a range of an escaped hyphen", () => {
    expect(matching(String.raw`^[a\-z\_]$`, ["-", "_", "m"])).toEqual(["-", "_"]);
  });
});

describe("atStart", () => {
  test("anchors every alternative, and only at the start of the text", () => {
    expect(matching("a|b", ["ax", "bx", "xb"], { atStart: true })).toEqual(["ax", "bx"]);
    expect(matching("(?m)b", ["b", "a\nb"], { atStart: true })).toEqual(["b"]);
  });

  test("does not mend a broken pattern", () => {
    expect(() => compilePattern("a)(b", { atStart: true })).toThrow("unmatched ')'");
  });
});

test.each([
  ["(a", "unterminated group"],
  ["[a", "unterminated character class"],
  ["*a", "nothing to repeat"],
  ["[z-a]", "range out of order in character class"],
  ["a\\", "\\ at end of pattern"],
  ["(?|a)", "the branch-reset group (?| is not supported; use (?:"],
])("%s is refused with its cause", (source, cause) => {
  expect(() => compilePattern(source)).toThrow(new PatternError(cause));
});

test("groups nested past the stack are refused with the cause", () => {
  const source = "(".repeat(20_000) + ")".repeat(20_000);
  expect(() => compilePattern(source)).toThrow(new PatternError("its groups nest too deeply"));
});
