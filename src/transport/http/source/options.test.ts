import { expect, test } from "vitest";
import { httpsTransport } from "../index.js";

const side = httpsTransport.source;
const incremental = { field: "at", param: "since" };
const oauth = { type: "oauth", token_url: "https://id.test/token", client_id: "a", client_secret: "b" };

test.each([
  [{ method: "GET", body: {} }, "body cannot go with method GET"],
  [{ records: "a..b" }, "records must be a path"],
  [{ records: "a", format: "jsonl" }, "records has no use with JSON Lines"],
  [{ rate_limit: "0/s" }, "rate_limit must be a number of requests"],
  [{ paging: { by: "page", next: "a" } }, "paging.next has no use with by: page"],
  [{ paging: { by: "cursor", next: "a[].b" } }, "paging.next must be a path"],
  [{ paging: { by: "page", size_param: "n" } }, "paging.size_param has no use without size"],
  [{ paging: { by: "page", in: "body" } }, "paging.in needs a body"],
  [{ paging: { by: "page", param: "page[number]" }, body: {} }, "paging.param must be a path in the body"],
  [{ auth: { type: "bearer" } }, "auth needs token with type bearer"],
  [{ auth: { type: "bearer", token: "a\r\nb: c" } }, "auth.token must be one line"],
  [{ auth: { type: "basic", username: "a", token: "b" } }, "auth.token has no use with type basic"],
  [
    { auth: { type: "api_key", token: "a", header: "b", param: "c" } },
    "auth takes header or param, not both",
  ],
  [{ auth: { ...oauth, client_secret: undefined } }, "auth token_url needs client_secret"],
  [{ incremental: { ...incremental, start: "yesterday" } }, "incremental.start must be a number, or a time"],
  [
    { incremental: { ...incremental, start: 5, type: "time" } },
    "incremental.start is a number, but type is time",
  ],
  [{ incremental: { ...incremental, template: "at > ?" } }, "incremental.template must hold {mark}"],
])("%j is refused", (options, text) => {
  const { issues } = side.options.safeParse(options).error;
  expect(issues.map(({ path, message }) => `${path.join(".")} ${message}`)).toEqual([
    expect.stringContaining(text),
  ]);
});

const endpointOf = (target, options) => ({ scheme: "https", target, options: side.options.parse(options) });

test.each([
  ["//ann:pw@crm", { auth: oauth }, "it has a user"],
  ["//crm", { auth: oauth, headers: { AUTHORIZATION: "a" } }, "not both"],
  ["//a b", {}, "must be https://HOST/PATH"],
])("https:%s with %j is refused", (target, options, text) => {
  expect(side.refusal(endpointOf(target, options))).toContain(text);
});

/** Whether the watermark's owner is the same with "1" and with "2" in the place of the §. */
function keepsMark(target, options) {
  const [one, two] = ["1", "2"].map((digit) => {
    const given = JSON.parse(JSON.stringify([target, { incremental, ...options }]).replace("§", digit));
    return JSON.stringify(side.identity(endpointOf(...given)));
  });
  return one === two;
}

test.each([
  ["//ann:§@crm", {}],
  ["//§@crm", {}],
  ["//crm?access_token=§", {}],
  ["//crm", { query: { apiKey: "§" } }],
  ["//crm", { headers: { Authorization: "§" } }],
  ["//crm", { headers: { "X-Shop-Token": "§" } }],
  ["//crm", { body: { login: { password: "§" } } }],
  ["//crm", { auth: { type: "api_key", param: "k", token: "§" } }],
  ["//crm", { auth: { ...oauth, client_secret: "§" } }],
  ["//crm", { timeout: "§s", paging: { by: "link" } }],
])("a mark outlives a change of § in %s %j", (target, options) => {
  expect(keepsMark(target, options)).toBe(true);
});

test.each([
  ["//§:pw@crm", {}],
  ["//crm?project_key=§", {}],
  ["//crm", { query: { region: ["§"] } }],
  ["//crm", { headers: { "X-Tenant": "§" } }],
  ["//crm", { body: { filter: { region: "§" } } }],
  ["//crm", { records: "list§" }],
  ["//crm", { auth: { ...oauth, client_id: "§" } }],
  ["//crm", { incremental: { ...incremental, field: "at§" } }],
  ["//crm", { incremental: { ...incremental, start: "§" } }],
])("a mark does not outlive a change of § in %s %j", (target, options) => {
  expect(keepsMark(target, options)).toBe(false);
});

test("what a mark belongs to is pinned, since a change would restart every source", () => {
  const options = {
    incremental: { ...incremental, start: 5 },
    query: { a: 1 },
    headers: { B: "2" },
    records: "data",
  };
  expect(JSON.stringify(side.identity(endpointOf("//ann:pw@crm?c=3", options)))).toBe(
    '{"path":"/","query":["[\\"a\\",\\"1\\"]","[\\"c\\",\\"3\\"]"],"headers":["b: 2"],"records":"data","account":"ann","field":"at","param":"since","start":"5"}',
  );
});
