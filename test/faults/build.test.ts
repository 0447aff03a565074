import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyBuild, patchBuild } from "../../bench/faults/build.js";
import { earlyCommit } from "../../bench/faults/faults/early-commit.js";
import { folderWith, ROOT } from "../weir.js";

test("the planted fault moves the commit before the delivery, in the copy alone", () => {
  const { file } = earlyCommit.patch;
  const stepsOf = (code) => code.match(/work\.commit|courier\.deliver/g);
  const folder = folderWith();
  patchBuild(copyBuild(folder.path), earlyCommit.patch);
  expect(stepsOf(folder.read(file))).toEqual(["work.commit", "courier.deliver"]);
  expect(stepsOf(readFileSync(join(ROOT, file), "utf8"))).toEqual(["courier.deliver", "work.commit"]);
});

test.each([
  ["other();", 0],
  ["commit(); commit();", 2],
])("a patch does not apply to %j", (code, times) => {
  const { path } = folderWith({ "loop.js": code });
  expect(() => patchBuild(path, { file: "loop.js", edits: [["commit()", ""]] })).toThrow(
    `the patch does not apply: loop.js has "commit()" ${times} times, not once`,
  );
});
