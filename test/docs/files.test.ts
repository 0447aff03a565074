import { expect, test } from "vitest";
import { flagName } from "../../src/cli/file-options.js";
import { csvOptions } from "../../src/codec/csv/options.js";
import { tableUnder } from "./tables.js";
import { follow } from "./terminal.js";

const PAGE = "docs/files.md";

test("the page can be followed", () => follow(PAGE));

test("it has each option, with its flag", () => {
  const listed = tableUnder(PAGE, "Options").map(([[flag], [key]]) => [flag, key]);
  expect(listed).toEqual(["format", ...Object.keys(csvOptions.shape)].map((key) => [flagName(key), key]));
});
