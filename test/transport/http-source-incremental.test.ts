import { describe, expect, test } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";
import { apiAnswering, apiWith, drain, read, sourceAt } from "./http-source.js";
import { batchOf, commitAll, NEVER, VALID } from "./stand-in-route.js";

/** A watermark that lists its moves. */
function watermarkAt(mark) {
  const moves = [];
  return { moves, read: async () => moves.at(-1) ?? mark, advance: async (next) => void moves.push(next) };
}

const day = (n) => `2020-01-0${n}T10:00:00Z`;
const recordsAt = (...values) => values.map((updated_at, id) => ({ id, updated_at }));
const options = (more) => ({
  paging: { by: "link" },
  incremental: { field: "updated_at", param: "since", ...more },
});

test("the second run asks from the highest value of the first, wherever that stood", async () => {
  const api = await apiWith({ records: recordsAt(day(3), day(5), day(1), day(4), day(2)), pageSize: 2 });
  const watermark = watermarkAt();
  const run = async () => (await read(`${api.url}/link`, options({ start: day(1) }), { watermark })).ids;
  expect(await run()).toEqual([0, 1, 3, 4]);
  expect(await run()).toEqual([]);
  api.records.push({ id: 9, updated_at: day(6) });
  expect(await run()).toEqual([9]);
  expect(watermark.moves).toEqual([day(5), day(6)]);
});

test("the mark waits for the last commit", async () => {
  const api = await apiWith({ records: recordsAt(day(2), day(1)) });
  const watermark = watermarkAt();
  const source = await sourceAt(`${api.url}/link`, options(), { watermark });
  await (await batchOf(source, 2)).begin().commit([VALID]);
  const last = await source.next(NEVER);
  expect(await source.next(AbortSignal.timeout(50))).toBeUndefined();
  expect(watermark.moves).toEqual([]);
  await commitAll(last);
  expect([await source.next(NEVER), watermark.moves]).toEqual([undefined, [day(2)]]);
});

test.each([
  [{ path: "data.seq" }, "2"],
  [{ path: "seq" }, "2"],
  [{ path: "id", stage: "output_contract" }, "2"],
  [{ path: "id", stage: "contract" }, "99999"],
])("after a violation of %j, the mark is %s", async ({ path, stage }, mark) => {
  const api = await apiAnswering([2, 99999].map((seq) => ({ data: { seq } })));
  const watermark = watermarkAt();
  const source = await sourceAt(
    api.url,
    { incremental: { field: "data.seq", param: "since" } },
    { watermark },
  );
  const rejected = { ...VALID, kind: "invalid", stage, findings: [{ path, severity: "error" }] };
  await (await batchOf(source, 2)).begin().commit([VALID, rejected]);
  expect([await source.next(NEVER), watermark.moves]).toEqual([undefined, [mark]]);
});

test("a run that fails on a later page leaves the mark", async () => {
  const api = await apiWith({
    records: recordsAt(day(3), day(2), day(1)),
    pageSize: 2,
    faults: [undefined, 403],
  });
  const watermark = watermarkAt();
  expect((await read(`${api.url}/link`, options(), { watermark })).ids).toEqual([0, 1]);
  expect(watermark.moves).toEqual([]);
});

test.each([
  [
    "offsets",
    ['"2020-01-05T12:00:00+05:00"', '"2020-01-05T03:00:00-05:00"', '"2020-01-05 07:30"'],
    {},
    "2020-01-05T03:00:00-05:00",
  ],
  [
    "fractions",
    ['"2020-01-05T10:00:00.000002Z"', '"2020-01-05T10:00:00Z"'],
    {},
    "2020-01-05T10:00:00.000002Z",
  ],
  ["big numbers", ["9007199254740992", "9007199254740993", "10"], {}, "9007199254740993"],
  ["numbers as text", ['"9"', '"10"'], {}, '"10"'],
  [
    "garbage",
    ["99", '"zzz"', `"${day(1)}"`, "null", '"2020-02-30"', `"${day(2)}"`, "{}"],
    {},
    day(2),
    "missing or unusable in 5 of 7 records, which",
  ],
  ["nothing usable", ["null"], {}, undefined, "so the watermark has not moved. Check incremental.field"],
  ["a huge number", ["5", "1e300"], {}, "5", "unusable in 1 of 2"],
  [
    "a time to come",
    ['"9999-12-31T00:00:00Z"', `"${day(1)}"`],
    {},
    day(1),
    "in the future in 1 of 2 records",
  ],
  [
    "seconds to come",
    ["1578218400", "1578218400000", "1578218401"],
    {},
    "1578218401",
    "in the future in 1 of 3",
  ],
  ["only a wild one", ["99999999999999"], { type: "milliseconds" }, undefined, "in the future in 1 of 1"],
  ["a counter that looks like a time", ["9000000000"], { type: "number" }, "9000000000"],
  [
    "a server that ignores the parameter",
    ["3", "9"],
    { start: 5 },
    "9",
    'Check that the server knows the parameter "since"',
  ],
  ["nothing past the start", ["5"], { start: 5 }, undefined],
])("the mark among %s", async (_name, values, more, mark, warning) => {
  const api = await apiAnswering(`[${values.map((value) => `{"updated_at":${value}}`)}]`);
  const watermark = watermarkAt();
  const { texts, warnings } = await read(api.url, options(more), { watermark });
  expect([texts.length, watermark.moves]).toEqual([values.length, mark ? [mark] : []]);
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test("a change during the run does not carry the mark past one on a page that was read already", async () => {
  const headers = { date: "Sun, 05 Jan 2020 10:00:00 GMT", link: "<?page=2>; rel=next" };
  const api = await apiAnswering({ headers, body: recordsAt(day(4)) }, recordsAt("2020-01-05T10:00:30Z"));
  const watermark = watermarkAt();
  expect(await read(api.url, options(), { watermark })).toMatchObject({ error: undefined, warnings: [] });
  expect(watermark.moves).toEqual([day(4)]);
});

test("a value that the contract rejects is left out, but not a record that fails elsewhere", async () => {
  const api = await apiAnswering(recordsAt(1, 2, 999));
  const watermark = watermarkAt();
  const source = await sourceAt(api.url, options(), { watermark });
  const invalid = (path) => ({ ...VALID, kind: "invalid", findings: [{ path, severity: "error" }] });
  await (await batchOf(source, 3)).begin().commit([VALID, invalid("id"), invalid("updated_at")]);
  await drain(source);
  expect(watermark.moves).toEqual(["2"]);
});

describe("ascending", () => {
  async function movesOf(values, faults, mark) {
    const api = await apiWith({ records: recordsAt(...values), pageSize: 2, faults });
    const watermark = watermarkAt(mark);
    const { warnings } = await read(`${api.url}/link`, options({ ascending: true }), { watermark });
    return [watermark.moves, warnings.length];
  }

  test("the mark follows the pages, but stays before a value whose records may go on", async () => {
    expect(await movesOf([1, 2, 3, 4, 4, 5], [])).toEqual([["1", "3", "4", "5"], 0]);
    expect(await movesOf([1, 2, 3, 4, 4, 5], [undefined, undefined, 403])).toEqual([["1", "3"], 0]);
  });

  test("a batch that halts does not move the mark, since its rest may be lower", async () => {
    const api = await apiAnswering(recordsAt(5, 6, 1));
    const watermark = watermarkAt();
    const source = await sourceAt(api.url, options({ ascending: true }), { watermark });
    await (await batchOf(source, 3)).begin().commit([VALID, VALID]);
    expect(watermark.moves).toEqual([]);
  });

  test("records that do not ascend take the mark back until the end", async () => {
    expect(await movesOf([5, 6, 2, 7, 1], [undefined, undefined, 403], "0")).toEqual([["5", "0"], 1]);
    expect(await movesOf([5, 6, 2, 7, 1], [])).toEqual([["5", "", "7"], 1]);
  });
});

test.each([
  ["", {}, undefined],
  ["2020-01-05T10:00:00.120+05:30", {}, "2020-01-05T10:00:00.120+05:30"],
  ["2020-01-05T00:10:00.120+05:30", { lookback: "1h" }, "2020-01-04T23:10:00.120+05:30"],
  ["2020-01-05 10:00", { lookback: "1s" }, "2020-01-05 09:59"],
  ["2020-01-05", { lookback: "1s" }, "2020-01-04"],
  ["1578218400", { lookback: "1m" }, 1578218340],
  ['"1578218400000"', { lookback: "1s" }, "1578218399000"],
  ["2020-01-05T11:00:00.9+01:00", { send_as: "seconds" }, 1578218400],
  ["1578218400999", { send_as: "time", template: "at ge {mark}" }, "at ge 2020-01-05T10:00:00Z"],
  [day(5), { send_as: "date" }, "2020-01-05"],
  [undefined, { start: day(5), lookback: "1h" }, day(5)],
])("the mark %j with %j is sent as %j", async (mark, more, since) => {
  const api = await apiAnswering([]);
  await read(api.url, { ...options(more), body: {} }, { watermark: watermarkAt(mark) });
  expect(JSON.parse(api.requests[0].body)).toEqual({ since });
});

test.each([
  ["what?", {}, "Read everything again with --full-refresh"],
  ["7", { lookback: "1h" }, "set incremental.type to seconds or milliseconds"],
])("the mark %j with %j is refused before any request", async (mark, more, message) => {
  const api = await apiWith();
  await expect(sourceAt(api.url, options(more), { watermark: watermarkAt(mark) })).rejects.toThrow(message);
  expect(api.requests).toEqual([]);
});

test.each([false, true])("a mark that cannot be kept fails the run (ascending: %s)", async (ascending) => {
  const api = await apiAnswering(recordsAt(1, 2));
  const advance = () => Promise.reject(new WeirError("unavailable", "the store is down"));
  const { error } = await read(
    api.url,
    { ...options({ ascending }), attempts: 2 },
    { watermark: { ...watermarkAt(), advance } },
  );
  expect(error.message).toBe("the store is down. Gave up after 2 attempts");
});
