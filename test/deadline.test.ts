import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { isTooLateFor, turnOf } from "./deadline.js";
import { ROOT } from "./weir.js";

test.each([
  ["test/console/console.test.ts", undefined, false],
  ["test/console/console.test.ts", "1200", false],
  ["test/console/console.test.ts", "1100", true],
  ["test/deploy/image.test.ts", "1200", true],
  ["test/store/runs.test.ts", "1150", false],
  ["test/store/databases.test.ts", "1150", true],
  ["test/route/delivery.test.ts", "1", false],
  ["src/route/loop.test.ts", "1", false],
])("at 1000, %s with a deadline of %s is too late: %s", (file, deadline, isLate) => {
  expect(isTooLateFor(file, 1000, deadline)).toBe(isLate);
});

test("the costly files come last", () => {
  const files = ["src/a.test.ts", "test/route/a.test.ts", "test/docs/a.test.ts", "test/deploy/a.test.ts"];
  expect(files.toReversed().sort((a, b) => turnOf(a) - turnOf(b))).toEqual(files);
});

test("past the deadline, a costly file is skipped by name and another still runs", async () => {
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["node_modules/vitest/vitest.mjs", "run", "test/deploy/image", "test/faults/attempts"],
    { cwd: ROOT, env: { ...process.env, WEIR_TEST_DEADLINE: "1", NO_COLOR: "1" } },
  );
  expect(stderr).toContain('SKIPPED "test/deploy/image.test.ts"');
  expect(stdout).toMatch(/Test Files +1 passed \| 1 skipped/);
});
