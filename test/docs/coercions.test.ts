import { describe, expect, test } from "vitest";
import { decodeJson, encodeJson, Undecodable } from "../../src/codec/json.js";
import { readJson } from "../../src/codec/json-reader.js";
import { COERCIONS, NOT_COERCIBLE } from "../../src/enforcer/coercions/index.js";
import { VALIDATIONS } from "../../src/enforcer/validations/index.js";
import { parseContract } from "../../src/index.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { codeBlocks } from "../markdown.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/coercions.md";

function read(json) {
  const value = readJson(json, 10);
  expect(value).not.toBeInstanceOf(Undecodable);
  return value;
}

test("the example contract turns the first message into the second", () => {
  const [yaml, before, after] = codeBlocks(PAGE).map(({ code }) => code);
  const contract = parseContract(yaml);
  const value = contract.assert(decodeJson(Buffer.from(before), DEFAULT_LIMITS));
  expect(encodeJson(value).toString()).toBe(after.trim());
  const { errors } = contract.check({ amount: "-1", currency: "gbp" });
  expect(errors.map(({ code }) => code)).toEqual(["is_positive", "only_allow"]);
});

describe.each(Object.keys(COERCIONS))("%s", (name) => {
  const cases = tableUnder(PAGE, name).flatMap(([inputs, [output = "a violation"]]) =>
    inputs.map((input) => [input, output]),
  );

  test.each(cases)("%s gives %s", (input, output) => {
    expect(COERCIONS[name](read(input))).toStrictEqual(
      output === "a violation" ? NOT_COERCIBLE : read(output),
    );
  });

  test("leaves null as it is", () => {
    expect(COERCIONS[name](null)).toBe(null);
  });
});

describe("validations", () => {
  const rows = tableUnder(PAGE, "Validations");

  test("the page lists every one", () => {
    expect(rows.map(([[name]]) => name)).toEqual(Object.keys(VALIDATIONS));
  });

  test.each(rows)("%s", ([name], [args], _checks, passes, fails) => {
    const check = VALIDATIONS[name](read(args));
    expect([...passes, ...fails].filter((json) => check.test(read(json)))).toEqual(passes);
    expect(check.test(null)).toBe(name !== "only_allow");
  });
});
