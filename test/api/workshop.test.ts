import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { BOUNDS, Workshop } from "../../src/api/workshop/workshop.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { folderWith } from "../weir.js";

// An operator's coercions stand in for a contract that costs too much, since they can be made to for certain.
const EXTENSIONS = `export const coercions = {
  spin() { for (;;); },
  hoard() { for (const all = []; ; ) all.push(new Array(100_000).fill(all.length)); },
  pid: () => process.pid,
};`;

function workshopWith(bounds) {
  const extensions = join(folderWith({ "e.mjs": EXTENSIONS }).path, "e.mjs");
  const workshop = new Workshop({ limits: DEFAULT_LIMITS, extensions }, bounds);
  onTestFinished(() => workshop.close());
  return (coercion, signal = new AbortController().signal) => {
    const text = `name: t\nschema: { properties: { a: { coercion: ${coercion} } } }`;
    const handed = { bundle: { entry: "t.yaml", files: [{ path: "t.yaml", text }] } };
    const verdict = workshop.run("validate", { handed, bodyText: '{"value":{"a":0}}' }, signal);
    return verdict.then(
      ({ coerced }) => JSON.parse(coerced).a,
      ({ code, message }) => `${code}: ${message}`,
    );
  };
}

test("a job that never ends or fills the heap is refused, and the next gets a new process", async () => {
  const bounds = { ...BOUNDS, heapMegabytes: 64 };
  const run = workshopWith(bounds);
  const first = await run("pid");
  expect(first).not.toBe(process.pid);
  bounds.deadlineMs = 200;
  expect(await run("spin")).toBe("too_costly: this needs more than the 0.2 s that a request may take");
  bounds.deadlineMs = 60_000;
  const [hoarded, next] = await Promise.all([run("hoard"), run("pid")]);
  expect(hoarded).toBe("too_costly: this needs more than the 64 MB that a request may use");
  expect([typeof next, next === first]).toEqual(["number", false]);
});

test("a job whose caller has gone is dropped, and only 32 may wait", async () => {
  const run = workshopWith(BOUNDS);
  const outcomes = await Promise.all(Array.from({ length: 33 }, () => run("spin", AbortSignal.abort())));
  expect([...new Set(outcomes)]).toEqual([
    "unavailable: the request was given up",
    "unavailable: too many checks are waiting. Try again",
  ]);
});
