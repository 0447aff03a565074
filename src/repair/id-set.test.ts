import { afterEach, expect, test, vi } from "vitest";
import { IdSet } from "./id-set.js";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["in memory", undefined, undefined],
  ["on disk", 4096, undefined],
  ["where no file can be made", 4096, "/no/such/folder"],
])("holds exactly what was added, %s", (_name, inMemoryBytes, folder) => {
  if (folder) vi.stubEnv("TMPDIR", folder);
  const set = new IdSet(inMemoryBytes);
  const ids = Array.from({ length: 6000 }, (_, n) => String(n).padStart(32, "0"));
  const even = ids.filter((_, n) => n % 2 === 0);
  expect(even.filter((id) => !set.add(id))).toEqual([]);
  expect(ids.filter((id) => set.has(id))).toEqual(even);
  expect(even.filter((id) => set.add(id))).toEqual([]);
  set.close();
});
