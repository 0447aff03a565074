import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { fakeSource, startRoute } from "../route/fake-ports.js";
import { message, numbered } from "../transport/stand-in-route.js";
import { load, refusalOf, run, through } from "./stage.js";

const SECRET = "ada@example.com";
const RECORD = `{"email":"${SECRET}"}`;
const cycle = {};
cycle.self = cycle;
const never = () => new Promise(() => {});

test.each([
  ["changes it in place", (each) => Object.assign(each, { email: 1 }), '{"email":1}'],
  ["gives null", () => null, "filtered"],
  ["gives null later", async () => null, "filtered"],
  [
    "gives a Date and a bigint",
    () => ({ at: new Date(0), n: 2n ** 64n, no: undefined }),
    '{"at":"1970-01-01T00:00:00.000Z","n":18446744073709551616}',
  ],
  ["reads its context", (_, context) => ({ ...context }), '{"route":"r","params":{"day":"1"}}'],
])("a function that %s", async (_name, transform, result) => {
  expect(await through([{ function: transform }], RECORD, { params: { day: "1" } })).toBe(result);
});

test.each([
  [() => {}, /returned nothing\. Return the record, or null to filter it$/],
  [async () => {}, /returned nothing/],
  [({ email }) => email, /returned a value of type string\. Return one record/],
  [(each) => [each, each], /returned a value of type array/],
  [({ email }) => ({ [email]: Number.NaN }), /returned a record with NaN, which JSON cannot hold$/],
  [() => ({ a: [undefined] }), /with undefined,/],
  [() => ({ a: new Map() }), /with a value of type Map,/],
  [() => ({ a: Promise.resolve() }), /with a value of type Promise,/],
  [() => ({ a: Buffer.from(SECRET) }), /with a value of type Uint8Array,/],
  [() => ({ a: new Date(Number.NaN) }), /with an invalid Date,/],
  [() => cycle, /with a cycle, or more than 256 levels,/],
  [({ email }) => JSON.parse(email), /threw SyntaxError at functions.test.ts:\d+$/],
  [({ email }) => Promise.reject(email), /threw a value that is no Error$/],
  [
    ({ email }) => Promise.reject(new Error(`no\n    at ${email}:1:1`, { cause: { code: "ENOENT" } })),
    /threw Error \(ENOENT\) at functions.test.ts:\d+$/,
  ],
  [
    ({ email }) => Promise.reject(Object.assign(new Error(), { name: email, code: email })),
    /threw Error at functions.test.ts:\d+$/,
  ],
])("%s rejects the record, and tells nothing of it", async (transform, reason) => {
  const finding = await through([{ function: transform }], RECORD);
  expect(finding).toMatchObject({ code: "transform_function", message: expect.stringMatching(reason) });
  expect(JSON.stringify(finding)).not.toContain("ada");
});

test("a function cannot change a constant for the next record", async () => {
  const tag = (each) => each.tags.push(each.n) && each;
  const { out } = await run({ transforms: [{ add: { tags: [] } }, { function: tag }] }, numbered(2));
  expect(out).toEqual(['{"n":0,"tags":[0]}', '{"n":1,"tags":[1]}']);
});

test("async functions see the records once and in order, between other steps", async () => {
  const seen = [];
  async function lookUp({ n }) {
    for (let turn = n; turn < 5; turn++) await setImmediate();
    seen.push(n);
    if (n === 3) throw new Error("down");
    return n === 1 ? null : { n, m: n * 2 };
  }
  const transforms = [{ function: lookUp }, { drop: ["n"] }, { function: async ({ m }) => ({ m: m + 1 }) }];
  const { out, kinds, letters } = await run({ transforms }, [...numbered(4), "{", '{"n":4}']);
  expect(seen).toEqual([0, 1, 2, 3, 4]);
  expect(kinds).toEqual(["valid", "filtered", "valid", "invalid", "invalid", "valid"]);
  expect(out).toEqual(['{"m":1}', '{"m":5}', '{"m":9}']);
  expect(letters().map(({ reason }) => reason)).toEqual(["transform", "malformed"]);
});

test.each(["async", "sync"])("a slow batch is delivered in parts: %s", async (kind) => {
  let clock = 0;
  const now = vi.spyOn(performance, "now").mockImplementation(() => clock);
  onTestFinished(() => now.mockRestore());
  const source = fakeSource(numbered(5));
  const committed = [];
  function slow(each) {
    clock += 1500;
    committed.push(source.committed);
    return kind === "sync" ? each : setImmediate(each);
  }
  const { out } = await run({ transforms: [{ function: slow }] }, [], { source });
  expect([committed, out.length]).toEqual([[0, 0, 2, 2, 4], 5]);
});

test("a function that does not answer in 30 seconds is taken to be down", async () => {
  const { judge } = await load({ transforms: [{ function: never }] });
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { later } = judge.judge(message("{}"), 0);
  vi.advanceTimersByTime(30_000);
  await expect(later).rejects.toMatchObject({
    retryable: true,
    message: "step 1 (function): the function gave no answer within 30 seconds",
  });
});

test("a route that is abandoned does not wait for its function, and acknowledges nothing", async () => {
  const called = vi.fn(never);
  const source = fakeSource(numbered(1));
  const { route, done } = await startRoute(source, {
    judge: (await load({ transforms: [{ function: called }] })).judge,
  });
  await vi.waitUntil(() => called.mock.calls.length > 0, { timeout: 60_000 });
  route.stop();
  route.abandon();
  expect([await done, source.committed]).toEqual(["done", 0]);
});

const files = {
  "clean.mjs":
    "export const tidy = () => ({ by: 'tidy' }); export const limit = 1; export default () => ({ by: 'default' });",
  "old.cjs": "module.exports = Object.fromEntries([['tidy', () => ({ by: 'old' })]]);",
  "broken.mjs": "throw new Error('no database');",
};

test.each([
  ["./clean.mjs#tidy", "tidy"],
  ["clean.mjs", "default"],
  ["./old.cjs#tidy", "old"],
])("%s is found", async (reference, by) => {
  expect(await through([{ function: reference }], "{}", { files })).toBe(`{"by":"${by}"}`);
});

test.each([
  ["./clean.mjs#tidi", './clean.mjs exports no function named "tidi". Did you mean "tidy"?'],
  ["./clean.mjs#limit", "./clean.mjs exports limit, but not as a function."],
  ["./old.cjs", "./old.cjs exports no function as its default. It exports: tidy."],
  ["./broken.mjs#a", "./broken.mjs does not load: no database"],
  ["./none.mjs#a", "./none.mjs cannot be read: "],
])("%s is refused", async (reference, cause) => {
  expect(await refusalOf(`transforms:\n- function: ${reference}`, { files })).toContain(
    `weir.yaml:7:17  ${cause}`,
  );
});
