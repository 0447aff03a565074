import { renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { folderWith } from "../../test/weir.js";
import { fingerprintOf } from "./watch.js";

/** Longer than a tick of the clock that stamps files. */
const TICK_MS = 30;

async function configMap() {
  const { path } = folderWith({ "..v1/a.yaml": "one", "..v2/a.yaml": "two", "b.yaml": "other" });
  symlinkSync("..v1", join(path, "..data"));
  symlinkSync("..data/a.yaml", join(path, "a.yaml"));
  const before = await fingerprintOf([path]);
  await sleep(TICK_MS);
  return { path, before };
}

test("a link that is swapped while the files are looked at counts as a recent change", async () => {
  const { path, before } = await configMap();
  function* swappingHalfWay() {
    yield path;
    symlinkSync("..v2", join(path, "..next"));
    renameSync(join(path, "..next"), join(path, "..data"));
    yield join(path, "a.yaml");
  }
  const { text, changedAt } = await fingerprintOf(swappingHalfWay());
  expect(text).not.toBe(before.text);
  expect(changedAt).toBeGreaterThan(before.changedAt);
});

test("so does a file that is removed", async () => {
  const { path, before } = await configMap();
  expect(await fingerprintOf([path])).toEqual(before);
  rmSync(join(path, "b.yaml"));
  expect((await fingerprintOf([path])).changedAt).toBeGreaterThan(before.changedAt);
});
