import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../src/config/config.js";
import { httpTransport } from "../../src/transport/http/index.js";
import { folderWith } from "../weir.js";
import { apiAnswering, apiWith, drain, placeOf, read, sourceAt, users } from "./http-source.js";
import { batchOf, eventually, NEVER, textsOf, wire } from "./stand-in-route.js";
import { sourceSuite } from "./suite.js";

describe.each([
  ["/all", {}],
  ["/cursor", { records: "data", paging: { by: "cursor" } }],
])("the shared suite, on %s", (path, options) => {
  async function createPlace() {
    const api = await apiWith();
    return {
      ...placeOf(api.url + path, options),
      put: async (messages) => api.records.push(...textsOf(messages)),
    };
  }
  sourceSuite({ transport: httpTransport, can: { stores: true }, createPlace });
});

const LINES = { "content-type": "application/x-ndjson" };
const ODD = '{ "n": 9007199254740993,\n "x": 1.10, "s": "]}\\"\\\\" }';

describe("an answer's records", () => {
  test.each([
    [`\ufeff [ ${ODD} , 7,"a",null,[1] ]\n`, {}, [ODD, "7", '"a"', "null", "[1]"]],
    [ODD, {}, [ODD]],
    [`{"x":[{"data":1}],"d\\u0061ta":{"items":[${ODD}]}}`, { records: "data.items" }, [ODD]],
    ['{"a.b":[{"c":[1,2]}]}', { records: '$["a.b"][0].c' }, ["1", "2"]],
    [
      '{"edges":[{"node":{"id":1}},{"node":{"id":2}}]}',
      { records: "edges[].node" },
      ['{"id":1}', '{"id":2}'],
    ],
    ['{"data":{"id":1}}', { records: "data" }, ['{"id":1}']],
    ['{"data":null,"errors":[]}', { records: "data" }, []],
    ['{"kind":"list"}', { records: "items?" }, []],
    ['{"id":1}\r\n\r\n{"id":\n{"id":3}', {}, ['{"id":1}', '{"id":', '{"id":3}']],
    ["[1]\n", { format: "jsonl" }, ["[1]"]],
    ['[{"id":NaN},{"id":2}]', {}, ['{"id":NaN}', '{"id":2}']],
    [{ headers: LINES, body: "" }, {}, []],
    [{ status: 204 }, { records: "data" }, []],
    [{ headers: { "content-type": "text/html" }, body: "[1]" }, {}, ["1"]],
  ])("%j with %j", async (answer, options, texts) => {
    const api = await apiAnswering(answer);
    expect(await read(api.url, options)).toMatchObject({ texts, error: undefined, warnings: [] });
  });

  test.each([
    [
      '{"data":[],"meta":{},"ann@example.com":1}',
      { records: "dta" },
      'records: there is no dta. The answer is an object with the keys data, meta and 1 more. Did you mean "data"?',
    ],
    [
      '{"a":{"users":[{}]}}',
      { records: "a.items" },
      "The answer's a is an object with the keys users. There is a list at a.users.",
    ],
    ['{"users":[{}]}', { records: "items?" }, "There is a list at users."],
    ["[{}]", { records: "data" }, "there is no data. The answer is a list."],
    [
      '{"data":"none"}',
      { records: "data" },
      "records must be the path of a list. The answer's data is a single value.",
    ],
    ['{"data":[{}]}', { paging: { by: "offset" } }, "paging needs `records`"],
    [
      '{"data":null,"errors":[{"message":"hunter2"}]}',
      { records: "data" },
      'reports a failure in its key "errors"',
    ],
    ['{"data":[],"ok":false}', { records: "data" }, 'reports a failure in its key "ok"'],
    ["<!doctype html><p>hunter2", {}, "the answer is HTML or XML, not JSON, although its status is 200"],
    [{ headers: LINES, body: "\n<html>hunter2" }, {}, "the answer is HTML"],
    ["hunter2 is down", {}, "is not a JSON list or object"],
    ["", {}, "the answer is empty"],
    ["[1 2]", {}, 'not JSON: expected "," or "]" at byte 3'],
    ["[1,]", {}, "not JSON: expected a value at byte 3"],
    ["[1]\n<b>hunter2</b>", {}, "not JSON: expected its end at byte 4"],
    [`[${"0,".repeat(1_000_000)}0]`, {}, "more than 1000000 records"],
    [{ status: 202, body: "{}" }, {}, "HTTP 202 Accepted"],
  ])("are refused, at once and without quoting them (%#)", async (answer, options, message) => {
    const api = await apiAnswering(answer);
    const { texts, error } = await read(`${api.url}/users?key=hunter2`, options);
    expect([texts, error.retryable, api.requests.length]).toEqual([[], false, 1]);
    expect(error.message).toContain(message);
    expect(error.message).toContain(`${api.url}/users: `);
    expect(error.message).not.toMatch(/hunter2|ann@/);
  });

  test.each([
    [{ result: { users: users(9) } }, "result.users"],
    [{ data: users(1), generated_by: "a server of ours" }, "data"],
  ])("%j is one record, with a warning", async (answer, path) => {
    const api = await apiAnswering(answer);
    const { texts, warnings } = await read(api.url);
    expect([texts.length, warnings]).toEqual([1, [expect.stringContaining(`set \`records: ${path}\``)]]);
  });

  test.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
    ["identity", gzipSync],
  ])("are unpacked from %s, within the limit", async (encoding, pack) => {
    const answer = { headers: { "content-encoding": encoding }, body: pack(`[1,${" ".repeat(5000)}2]`) };
    const api = await apiAnswering(answer, answer);
    expect((await read(api.url, { max_page_bytes: 5005 })).texts).toEqual(["1", "2"]);
    expect((await read(api.url, { max_page_bytes: 5004 })).error.message).toContain(
      "over 5004 bytes once unpacked",
    );
  });

  test.each(["Content-Length: 999999999\r\n", ""])(
    "an endless answer is cut off at the limit (%j)",
    async (header) => {
      const url = await rawServer((socket) =>
        socket.write(`HTTP/1.1 200 OK\r\n${header}\r\n[${"1,".repeat(600)}`),
      );
      expect((await read(url, { max_page_bytes: 1000 })).error.message).toContain(
        "is over 1000 bytes. Ask for smaller pages",
      );
    },
  );
});

async function rawServer(answer) {
  const server = createServer((socket) => socket.on("error", () => {}).once("data", () => answer(socket)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

describe("a request", () => {
  test("has its query encoded, beside the address's own as it was written", async () => {
    const api = await apiWith();
    const query = { q: "a&b=c é+", tag: ["x", 2], on: true, v: "2" };
    await read(`${api.url}/all?sig=a%2fb,c&v=1#part`, {
      query,
      headers: { Accept: "application/vnd.crm+json" },
    });
    expect(api.requests).toMatchObject([
      {
        method: "GET",
        url: "/all?sig=a%2fb,c&q=a%26b%3Dc%20%C3%A9%2B&tag=x&tag=2&on=true&v=2",
        headers: { accept: "application/vnd.crm+json", "accept-encoding": "gzip, br" },
      },
    ]);
  });

  test("has its numbers as they were typed in YAML", async () => {
    const api = await apiWith();
    const from = `{ address: "${api.url}/all", query: { v: 1.10, zip: 007, id: [9007199254740993] },
      body: { n: 9007199254740993 }, incremental: { field: id, param: since, start: 9007199254740995, in: query } }`;
    const { path } = folderWith({
      "weir.yaml": `routes:\n  - { name: a, contract: a, mode: observe, from: ${from} }`,
    });
    const [route] = (await loadConfig(join(path, "weir.yaml"), {})).routes;
    const source = await route.from.side.create(
      route.from.endpoint,
      wire(httpTransport, "from", placeOf(api.url)).context,
    );
    onTestFinished(() => source.close());
    await source.open();
    await drain(source);
    expect(api.requests).toMatchObject([
      {
        url: "/all?v=1.10&zip=007&id=9007199254740993&since=9007199254740995",
        body: '{"n":9007199254740993}',
      },
    ]);
  });

  test("with a body is a POST, which carries the paging", async () => {
    const api = await apiAnswering('{"data":[1],"next_cursor":9007199254740993}', {
      data: [2],
      next_cursor: null,
    });
    const paging = { by: "cursor", param: "variables.after", size: 5, size_param: "variables.first" };
    await read(api.url, { body: { variables: { q: '"' } }, records: "data", paging });
    expect(api.requests.map(({ method, headers, body }) => [method, headers["content-type"], body])).toEqual([
      ["POST", "application/json", '{"variables":{"q":"\\"","first":5}}'],
      ["POST", "application/json", '{"variables":{"q":"\\"","after":9007199254740993,"first":5}}'],
    ]);
  });

  test("waits its turn under a rate limit", async () => {
    const api = await apiWith({ records: users(4), pageSize: 1 });
    const before = Date.now();
    await read(`${api.url}/link`, { paging: { by: "link" }, rate_limit: "20/s" });
    expect(api.requests[3].at - before).toBeGreaterThanOrEqual(145);
  });

  test("goes out for one page ahead of delivery, and no more", async () => {
    const api = await apiWith({ records: users(9), pageSize: 1 });
    const source = await sourceAt(`${api.url}/link`, { paging: { by: "link" } });
    await batchOf(source, 1);
    await eventually(() => api.requests.length).toBe(2);
    expect(await source.next(AbortSignal.timeout(200))).toBeUndefined();
    expect(api.requests).toHaveLength(2);
  });
});

describe("a failure", () => {
  const broken = { headers: { "content-encoding": "gzip" }, body: gzipSync("[1]").subarray(0, 12) };
  test.each([408, 429, 500, 503, "reset", "cut", { body: '[{"id":2}' }, broken])(
    "(%#) is retried, and the page is delivered once",
    async (fault) => {
      const api = await apiWith({ records: users(4), pageSize: 2, faults: [undefined, fault, fault] });
      const { ids, error, outages, waiting } = await read(`${api.url}/link`, { paging: { by: "link" } });
      expect([ids, error, waiting, api.requests.length]).toEqual([[0, 1, 2, 3], undefined, false, 4]);
      expect(outages[0].message).toContain(`cannot read page 2 of ${api.url}/link: `);
    },
  );

  test("to answer in time is retried", async () => {
    const api = await apiWith({ records: users(1), faults: ["hang"] });
    const { ids, outages } = await read(`${api.url}/all`, { timeout: "300ms" });
    expect([ids, outages[0].message]).toEqual([
      [0],
      expect.stringContaining("no whole answer came within 300 ms"),
    ]);
  });

  test("in the last line of an answer with no length is taken for a cut", async () => {
    const bodies = ['{"id":1}\n{"id', '{"id":1}\n{"id":2}'];
    const url = await rawServer((socket) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${bodies.shift()}`));
    expect((await read(url)).ids).toEqual([1, 2]);
  });

  test.each([
    [429, { "retry-after": "1" }],
    [503, { date: "Mon, 05 Jan 2015 10:00:00 GMT", "retry-after": "Mon, 05 Jan 2015 10:00:01 GMT" }],
  ])("%i waits for %j", async (status, headers) => {
    const api = await apiWith({ records: users(1), faults: [{ status, headers }] });
    expect((await read(`${api.url}/all`)).ids).toEqual([0]);
    expect(api.requests[1].at - api.requests[0].at).toBeGreaterThanOrEqual(990);
  });

  test("that lasts ends the run, after the pages before it", async () => {
    const api = await apiWith({ records: users(4), pageSize: 2, faults: [undefined, 502, 502] });
    const { ids, error } = await read(`${api.url}/link`, { paging: { by: "link" }, attempts: 2 });
    expect(ids).toEqual([0, 1]);
    expect(error.message).toBe(
      `cannot read page 2 of ${api.url}/link: HTTP 502 Bad Gateway. Gave up after 2 attempts`,
    );
  });

  test("to connect is bounded too", async () => {
    const api = await apiWith();
    await api.stop();
    expect((await read(api.url, { attempts: 2 })).error.message).toMatch(
      /ECONNREFUSED.*Gave up after 2 attempts$/,
    );
  });

  test.each([
    [{ status: 400, body: "hunter2" }, "invalid_config", "HTTP 400 Bad Request. Check the query"],
    [401, "authentication_failed", "HTTP 401 Unauthorized. The credentials"],
    [403, "permission_denied", "HTTP 403 Forbidden"],
    [404, "not_found", "HTTP 404 Not Found. Check the address"],
    [418, "invalid_input", "HTTP 418"],
    [
      { status: 429, headers: { "retry-after": "901" } },
      "unavailable",
      "at least 901 s, which is over max_retry_after",
    ],
    ...[
      { "retry-after": "1000" },
      { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1000" },
      { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "4000000000" },
    ].map((headers) => [{ status: 403, headers }, "unavailable", "over max_retry_after"]),
    [
      { status: 403, headers: { "x-ratelimit-remaining": "7", "x-ratelimit-reset": "1000" } },
      "permission_denied",
      "HTTP 403",
    ],
  ])("%j ends the run at once", async (fault, code, message) => {
    const api = await apiWith({ faults: [fault] });
    const { error } = await read(`${api.url}/all`);
    expect([error.code, error.message, api.requests.length]).toEqual([
      code,
      expect.stringContaining(message),
      1,
    ]);
    expect(error.message).not.toContain("hunter2");
  });

  test("is not waited out by a source that closes", async () => {
    const api = await apiWith({ faults: [{ status: 429, headers: { "retry-after": "800" } }] });
    const source = await sourceAt(`${api.url}/all`);
    const waiting = source.next(NEVER);
    await eventually(() => source.seen.waiting).toBe(true);
    await source.close();
    expect([await waiting, api.requests.length]).toEqual([undefined, 1]);
  });
});

describe("looking", () => {
  const options = { records: "data", paging: { by: "cursor" }, incremental: { field: "id", param: "since" } };
  const wired = (url, given = options, overrides = {}) =>
    wire(httpTransport, "from", placeOf(url, given), overrides);

  test("takes the first records, asks for no more, and leaves the watermark", async () => {
    const api = await apiWith({ records: users(9), pageSize: 2 });
    const untouched = () => expect.unreachable();
    const { side, endpoint, context } = wired(`${api.url}/cursor`, options, {
      watermark: { read: untouched, advance: untouched },
    });
    const source = await side.look(endpoint, context, { last: 3 });
    onTestFinished(() => source.close());
    await source.open();
    expect(await drain(source)).toMatchObject({ ids: [0, 1, 2], error: undefined });
    expect(api.requests).toHaveLength(2);
    await expect(side.look(endpoint, context, { since: 0 })).rejects.toThrow("--since does not apply");
  });

  test.each([
    [options, [["ok", "has 2 records in its first page, and paging leads on"]]],
    [{ ...options, records: "rows" }, [["failed", "there is no rows"]]],
    [{ ...options, paging: { by: "cursor", param: "after" } }, [["failed", "the same records as page 1"]]],
    [
      { ...options, incremental: { field: "at", param: "since" } },
      [
        ["ok", "2 records"],
        ["warning", "a time or number at at. The first is an object with the keys id"],
      ],
    ],
  ])("a diagnosis reads two pages at most (%#)", async (given, lines) => {
    const api = await apiWith({ records: users(9), pageSize: 2 });
    const { side, endpoint, context } = wired(`${api.url}/cursor`, given);
    expect(await side.diagnose(endpoint, context)).toEqual(
      lines.map(([status, text]) => ({ status, message: expect.stringContaining(text) })),
    );
    expect(api.requests.length).toBeLessThanOrEqual(2);
  });
});
