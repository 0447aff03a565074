// The API of a sidecar that has tokens, and follows its store.

import { subscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { seed } from "../../src/demo/seed.js";
import { CONTRACTS, eventually } from "../weir.js";
import { clientOf, fileRoute } from "./client.js";
import { secretOf, sharedSidecar, tokens } from "./served.js";

/** As fastify has it, so that a route which is added in any way is here. */
const table = [];
subscribe("fastify.initialization", ({ fastify }) =>
  fastify.addHook("onRoute", (route) => void table.push(route)),
);

const address = "memory:demo";
const weir = sharedSidecar(
  {
    contracts: address,
    store: { address, save_interval: "100ms", policy: { require: ["owner"] } },
    http: { api: { tokens, max_bytes: 100_000 } },
    routes: [fileRoute("orders", "orders@^1"), fileRoute("held", "orders@^1", { on_violation: "halt" })],
  },
  { before: () => seed(CONTRACTS) },
);
const [admin, reader, checkout, web] = ["admin", "reader", "checkout", "web"].map(weir.as);

const contract = (name, version, fields = "{ id: integer }", team = "web") =>
  `name: ${name}\nversion: ${version}\nowner: ${team}\nfields: ${fields}\n`;
const publish = (as, ...parts) => as.post("/contracts", { source: contract(...parts) });
const order = (more = {}) =>
  JSON.stringify({
    order_id: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
    ...{
      email: "ada@example.com",
      amount: 5,
      currency: "EUR",
      created_at: new Date().toISOString(),
      ...more,
    },
  });
const faultOf = ({ status, body }) => [status, body.code, body.detail];

describe("access", () => {
  const send = ({ method, url }, authorization) =>
    fetch(weir.url + url.replace(/:\w+/g, "orders"), { method, headers: authorization && { authorization } });

  test("every route refuses a missing or wrong token", async () => {
    await admin.get("/me");
    const urls = table.map(({ url }) => url);
    expect(urls).toEqual(expect.arrayContaining(["/", "/api/v1/openapi.json", "/api/v1/routes/drain"]));
    const wrong = [undefined, "Bearer wrong-0123456789abcdef", `Basic ${btoa("admin:wrong")}`];
    for (const route of [...table, { method: "GET", url: "/no/such/path" }]) {
      for (const authorization of wrong) {
        const { status, headers } = await send(route, authorization);
        const challenge = `${route.url === "/" ? "Basic" : "Bearer"} realm="Weir"`;
        expect([status, headers.get("www-authenticate")], `${route.method} ${route.url}`).toEqual([
          401,
          challenge,
        ]);
      }
    }
    expect((await admin.get("/routes/orders")).body.state).toMatch(/starting|running/);
  });

  test("a read token is refused by all that changes something", async () => {
    const refused = [];
    for (const route of table.filter(({ method }) => method === "POST" || method === "PUT"))
      if ((await send(route, `Bearer ${secretOf("reader")}`)).status === 403)
        refused.push(route.schema.operationId);
    expect(refused).toEqual([
      ...["publishContract", "setVersionStatus"],
      ...["propose", "approveProposal", "rejectProposal", "withdrawProposal"],
      ...["pauseRoute", "resumeRoute", "skipMessage", "drainRoutes", "setViolationState"],
      ...["startRun", "cancelRun"],
    ]);
    const recording = { contract: { name: "orders" }, values: [], record: true };
    expect((await reader.post("/quality/check", recording)).status).toBe(403);
    expect((await reader.post("/routes/orders/dead-letters/replay", { dryRun: false })).status).toBe(403);
    expect((await reader.get("/me")).body.can).toEqual({ publish: false, steer: false, replay: false });
  });

  test("metrics and health need none", async () => {
    for (const path of ["/metrics", "/healthz", "/readyz"])
      expect((await fetch(weir.url + path)).status).toBe(200);
  });

  test("a team's token sees nothing of another team's contracts, routes or dead letters", async () => {
    const { paths } = (await admin.get("/openapi.json")).body;
    const naming = Object.entries(paths).flatMap(([template, methods]) =>
      Object.entries(methods).flatMap(([method, { requestBody }]) => {
        const path = template
          .replace("/api/v1", "")
          .replace(/\{(route|name)\}/, "orders")
          .replace("{version}", "1.2.0")
          .replace("{id}", "1");
        const body = requestBody?.content["application/json"].example;
        return JSON.stringify([path, body]).includes("orders") ? [[method.toUpperCase(), path, body]] : [];
      }),
    );
    expect(naming).toHaveLength(17);
    for (const request of [...naming, ["GET", "/lineage?contract=orders"]]) {
      const missing = expect.stringMatching(/^there is no (route|contract) named "orders"\.?$/);
      expect(faultOf(await web.call(...request)), request[1]).toEqual([404, "not_found", missing]);
    }
    expect((await web.get("/snapshot?name=orders")).body.versions).toEqual([]);
    expect((await web.get("/contracts?team=checkout")).body.items).toEqual([]);
    for (const path of ["/contracts", "/routes", "/lineage", "/snapshot", "/audit", "/quality/metrics"]) {
      expect((await web.get(path)).text, path).not.toContain('orders"');
      expect((await checkout.get(path)).text, path).toContain('orders"');
    }
    expect((await checkout.post("/routes/drain")).status).toBe(403);
  });

  test("a team cannot take over a contract, give one away, or learn another's fields from a check", async () => {
    expect((await publish(web, "orders", "9.0.0")).status).toBe(403);
    expect((await publish(web, "gift", "1.0.0", undefined, "checkout")).status).toBe(403);
    expect((await web.put("/contracts/orders/versions/1.1.0/status", { status: "retired" })).status).toBe(
      404,
    );
    const { body } = await web.post("/contracts/parse", { source: contract("orders", "9.0.0") });
    expect([body.diff, body.refusals[0].message]).toEqual([
      null,
      "web may change only contracts whose owner is the team web.",
    ]);
  });
});

describe("requests", () => {
  test.each([
    [
      "POST",
      "/contracts/parse",
      '{"source": secret}',
      {},
      400,
      "the body is not JSON: expected a value at byte 11",
    ],
    [
      "POST",
      "/contracts/parse",
      "[".repeat(5000),
      {},
      400,
      "the body must have at most 1002 levels of nesting, but has more",
    ],
    [
      "POST",
      "/contracts/parse",
      { source: 1 },
      {},
      400,
      "body.source: Invalid input: expected string, received number",
    ],
    [
      "POST",
      "/contracts/parse",
      { source: "x".repeat(100_000) },
      {},
      413,
      "the body is larger than 100000 bytes",
    ],
    [
      "POST",
      "/contracts/parse",
      "{}",
      { "content-type": "text/plain" },
      415,
      "the body must be application/json",
    ],
    [
      "POST",
      "/contracts",
      { source: "", files: Array(1_000_000).fill(1) },
      {},
      400,
      "body.files: must have at most 500 entries",
    ],
    [
      "POST",
      "/validation/validate",
      { contract: { name: "orders" } },
      {},
      400,
      'body: needs "text" or "value", and not both',
    ],
    [
      "POST",
      "/validation/validate",
      { contract: "orders", value: 1 },
      {},
      400,
      'body.contract: must be { "name", "version" } or { "source" }',
    ],
    ["GET", "/contracts?cursor=x", undefined, {}, 400, "cursor must be the `next` of an earlier page"],
    ["GET", "/contracts/%ff", undefined, {}, 400, "this is not a path"],
    ["GET", "/routes/ordres", undefined, {}, 404, 'there is no route named "ordres". Did you mean "orders"?'],
    ["DELETE", "/contracts", undefined, {}, 405, "this path takes GET, HEAD, POST"],
  ])("%# %s %s is a problem", async (method, path, body, headers, status, detail) => {
    const answer = await admin.call(method, path, body, headers);
    expect(answer.headers.get("content-type")).toContain("application/problem+json");
    expect([answer.status, answer.body]).toMatchObject([status, { status, detail }]);
  });

  test.each([
    ["admin", "/routes/orders/resume?drain=false", 200],
    ["admin", "/routes/orders/resume?drain=true&drain=true", 400],
    ["admin", "/routes/orders/skip?partition=1&source=a+b", 409],
    ["web", "/routes/orders/pause", 404],
    ["reader", "/routes/orders/pause", 403],
    ["stranger", "/routes/orders/pause", 401],
  ])("%s at %s gets one answer, with fastify and without", async (name, path, status) => {
    const seen = async (body) => {
      const answer = await weir.as(name).post(path, body);
      const passing = ["date", "content-length", "transfer-encoding"];
      const headers = [...answer.headers].filter(([key]) => !passing.includes(key));
      return [answer.status, headers, answer.body.detail ?? Object.keys(answer.body)];
    };
    // A body sends it through fastify.
    const [direct, routed] = [await seen(), await seen({})];
    expect([direct[0], direct]).toEqual([status, routed]);
  });

  test("every query parameter is described, and every body has an example", async () => {
    const { paths } = (await admin.get("/openapi.json")).body;
    const lacking = Object.values(paths)
      .flatMap(Object.values)
      .filter(
        ({ parameters = [], requestBody }) =>
          parameters.some((each) => each.in === "query" && !each.description) ||
          (requestBody && !requestBody.content["application/json"].example),
      );
    expect(lacking.map(({ operationId }) => operationId)).toEqual([]);
  });

  test("the console's page has a strict policy and a new nonce each time, and its files are served", async () => {
    const get = (path, more) =>
      fetch(weir.url + path, {
        headers: { authorization: `Basic ${btoa(`:${secretOf("reader")}`)}`, ...more },
      });
    const [page, again] = [await get("/"), await get("/")];
    const policy = page.headers.get("content-security-policy");
    expect(policy).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self' 'nonce-.*frame-ancestors 'none'$/,
    );
    expect(again.headers.get("content-security-policy")).not.toBe(policy);
    const script = `/${/src="(?:\.\/)?([^"]+\.js)"/.exec(await page.text())[1]}`;
    const { headers } = await get(script);
    expect(headers.get("content-type")).toBe("text/javascript; charset=utf-8");
    expect((await get(script, { "if-none-match": headers.get("etag") })).status).toBe(304);
    expect((await get("/assets/..%2f..%2fcli%2fmain.js")).status).toBe(404);
  });
});

describe("contracts", () => {
  test("are searched, and paged", async () => {
    const names = async (query) =>
      (await admin.get(`/contracts?${query}`)).body.items.map(({ name }) => name);
    expect(await names("q=PAID+customer")).toEqual(["orders"]);
    const { next } = (await admin.get("/contracts?limit=1")).body;
    expect(await names(`limit=2&cursor=${next}`)).toEqual(["page-views", "shipments"]);
    expect((await admin.get("/contracts/orders")).body).toMatchObject({
      version: "1.2.0",
      team: "checkout",
      routes: ["orders", "held"],
    });
  });

  test("a version has its text, and its fields with the rules and consumers that read them", async () => {
    const { body } = await reader.get("/contracts/orders/versions/1.2.0");
    const field = (wanted) => body.fields.find(({ path }) => path === wanted);
    expect(body.source).toContain(
      "    email: { type: string, format: email, pii: true, concept: commerce.email }\n",
    );
    expect(field("amount")).toMatchObject({
      required: true,
      rules: ["amount_not_negative", "refund_within_amount"],
      consumers: ["billing"],
    });
    expect(field("email")).toMatchObject({ type: "string (email)", pii: true, required: false });
    expect(field("items[].quantity")).toMatchObject({ name: "quantity", depth: 2, checks: ["at least 1"] });
  });

  test("a recursive schema is spelt out once, and one that multiplies is cut short", async () => {
    const outline = async (schema) =>
      (await admin.post("/contracts/parse", { source: JSON.stringify({ name: "t", schema }) })).body.contract;
    const { fields } = await outline({ properties: { next: { $ref: "#" } } });
    expect(fields).toMatchObject([{ path: "next", type: expect.stringMatching(/, again$/) }]);
    const level = (at) => ({
      properties: { a: { $ref: `#/$defs/${at + 1}` }, b: { $ref: `#/$defs/${at + 1}` } },
    });
    const $defs = Object.fromEntries(
      Array.from({ length: 14 }, (_, at) => [at, at === 13 ? { type: "string" } : level(at)]),
    );
    const large = await outline({ $ref: "#/$defs/0", $defs });
    expect([large.fields.length, large.moreFields]).toEqual([2000, true]);
  });

  test("a check gives the line and column, and then what publishing would meet", async () => {
    const check = async (source) => (await web.post("/contracts/parse", { source })).body;
    expect(await check(contract("clicks", "1.0.0", "{ id: intger }"))).toMatchObject({
      valid: false,
      problems: [{ line: 4, column: 15, message: expect.stringContaining('"integer"') }],
    });
    await publish(web, "clicks", "1.0.0");
    const { valid, refusals, diff } = await check(contract("clicks", "1.1.0", "{ id: string }"));
    expect([valid, refusals.length, diff.compatible, diff.bump]).toEqual([true, 1, false, "major"]);
    expect(JSON.parse(diff.changes[0].witness)).toEqual({ id: expect.any(Number) });
    expect((await admin.get("/contracts/clicks")).body.versions).toHaveLength(1);
  });

  test("a version is published once, never changes, and is held to the policy and to the one before", async () => {
    const outcomes = [];
    for (const parts of [
      ["1.0.0"],
      ["1.0.0"],
      ["1.0.0", "{ id: number }"],
      ["1.1.0", "{ id: string }"],
      ["1.1.0", "{ id: number }"],
    ]) {
      const { body } = await publish(web, "a.b", ...parts);
      outcomes.push(body.outcome ?? body.code);
    }
    expect(outcomes).toEqual(["published", "unchanged", "conflict", "incompatible", "published"]);
    const ownerless = await admin.post("/contracts", {
      source: "name: stray\nversion: 1.0.0\nfields: { id: integer }",
    });
    expect(faultOf(ownerless)).toEqual([
      422,
      "against_policy",
      "this store requires an owner. Add owner: { team: NAME }.",
    ]);

    const { revision } = (await web.get("/snapshot?name=a.b")).body;
    expect((await web.get(`/snapshot?name=a.b&known=${revision}`)).status).toBe(204);
    expect((await web.put("/contracts/a.b/versions/1.0.0/status", { status: "retired" })).body.status).toBe(
      "retired",
    );
    expect((await web.get(`/snapshot?name=a.b&known=${revision}`)).status).toBe(200);
    const { items } = (await reader.get("/audit?contract=a.b")).body;
    expect(items.map(({ actor, action, version }) => `${actor} ${action} ${version}`)).toEqual([
      "web retired 1.0.0",
      "web published 1.1.0",
      "web published 1.0.0",
    ]);
  });

  test("one that arrives reads no file and fetches no address, but may bring its files along", async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(`{"title": "${requests++}"}`));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const outside = [
      `${CONTRACTS}/orders/1.2.0.yaml#/schema`,
      `http://127.0.0.1:${server.address().port}/a.json`,
    ];
    for (const schema of [...outside, ...outside.map(($ref) => ({ $ref }))]) {
      const source = JSON.stringify({ name: "reach", version: "1.0.0", owner: "web", schema });
      expect((await admin.post("/contracts", { source })).body.code, source).toBe("invalid_contract");
      expect((await admin.post("/validation/validate", { contract: { source }, value: 1 })).status).toBe(422);
    }
    expect(requests).toBe(0);
    const brought = {
      source: "name: parts\nschema: ./id.json",
      files: [{ path: "id.json", text: '{"type":"integer"}' }],
    };
    expect(
      (await admin.post("/validation/validate", { contract: brought, value: "x" })).body.errors,
    ).toMatchObject([{ code: "type" }]);
  });

  test("one is built of parts, with its big numbers exact", async () => {
    const parts =
      '{"name":"n","version":"1.0.0","schema":{"properties":{"id":{"type":"integer","maximum":9007199254740993}}},"coercions":{"id":"coerce_to_integer"},"governance":{"owner":"web"}}';
    const { body } = await reader.post("/contracts/build", parts);
    expect(body.source).toContain("maximum: 9007199254740993\n");
    expect(body.contract.fields[0].checks).toEqual(["first coerce_to_integer", "at most 9007199254740993"]);
    expect(faultOf(await reader.post("/contracts/build", parts.replace('{"id":"co', '{"idd":"co')))).toEqual([
      422,
      "invalid_input",
      'the schema has no field "idd". Did you mean "id"?',
    ]);
  });

  test("lineage leads from the contract through its routes to its consumers", async () => {
    const { edges } = (await reader.get("/lineage?contract=orders")).body;
    expect(edges).toEqual(
      expect.arrayContaining([
        { from: "contract:orders", to: "address:file:orders.in" },
        { from: "address:file:orders.in", to: "route:orders" },
        { from: "route:orders", to: "address:file:orders.dlq", label: "dead letters" },
        {
          from: "address:file:orders.out",
          to: "consumer:billing",
          label: "order_id, amount, currency, refund",
        },
      ]),
    );
  });
});

describe("validation", () => {
  const source =
    "name: n\nschema: { properties: { id: { maximum: 9007199254740992 }, up: { coercion: coerce_to_uppercase } } }";
  const withContract = (rest) => `{"contract":${JSON.stringify({ source })},${rest}}`;

  test("big integers are exact, in a text and in a value", async () => {
    const text = '{\n "id": 9007199254740993 }';
    const [error] = (await reader.post("/validation/validate", { contract: { source }, text })).body.errors;
    expect(error).toMatchObject({
      actual: "9007199254740993",
      place: { start: 9, end: 25, line: 2, column: 8 },
    });
    const values = '"values":[{"id":9007199254740993},{"id":9007199254740992},{"up":"a","n":1e400}]';
    const { body } = await reader.post("/validation/validate-batch", withContract(values));
    expect([body.validCount, body.invalidCount, body.results[2].coerced]).toEqual([
      2,
      1,
      '{\n  "up": "A",\n  "n": 1e400\n}',
    ]);
  });

  test("text that is not JSON is a violation at its place, and strict can be asked for", async () => {
    const judge = async (more) =>
      (await reader.post("/validation/validate", { contract: { source }, ...more })).body.errors;
    expect(await judge({ text: '{"id": }' })).toMatchObject([{ code: "malformed", place: { start: 7 } }]);
    expect(await judge({ value: { other: 1 }, strict: true })).toMatchObject([
      { code: "unexpected_key", path: "other" },
    ]);
  });

  test("a batch's quality is measured, and can be recorded with its violations", async () => {
    const values = [JSON.parse(order()), JSON.parse(order({ currency: "GBP" }))];
    const { body } = await checkout.post("/quality/check", {
      contract: { name: "orders" },
      values,
      record: true,
    });
    expect(body.report).toMatchObject({ messages: 2, violationRate: 0.5 });
    const kept = await reader.get("/quality/reports?contract=orders&route=(api)");
    expect(kept.body.items).toMatchObject([{ report: { messages: 2, invalid: 1 } }]);
    const [cause] = (await reader.get("/violations?route=(api)")).body.items;
    expect(cause).toMatchObject({ path: "currency", code: "enum", count: 1, state: "open" });
    const acknowledge = (as) => as.put(`/violations/${cause.id}/state`, { state: "acknowledged" });
    expect((await acknowledge(web)).status).toBe(404);
    expect((await acknowledge(checkout)).body).toMatchObject({
      state: "acknowledged",
      decision: { by: "checkout" },
    });
    for (const path of ["/violations", "/quality/reports?contract=orders"])
      expect((await web.get(path)).body.items).toEqual([]);
  });
});

describe("routes", () => {
  const audited = async (route) =>
    (await reader.get(`/audit?route=${route}`)).body.items.map(({ actor, action }) => `${actor} ${action}`);

  test("pause, resume and skip are audited under the token's name", async () => {
    expect((await checkout.post("/routes/held/pause")).body.state).toBe("paused");
    await admin.post("/routes/held/resume");
    expect(faultOf(await admin.post("/routes/held/skip"))).toEqual([
      409,
      "conflict",
      "no message blocks held",
    ]);
    weir.send("held", order({ amount: "x" }));
    await eventually(async () => expect((await reader.get("/routes/held")).body.state).toBe("halted"));
    expect((await checkout.post("/routes/held/skip")).body.skipped.place).toBe("file:held.in line 1");
    expect(await audited("held")).toEqual(["checkout skipped", "admin resumed", "checkout paused"]);
  });

  test("drift shows in the history, its dead letters open redacted, and after a fix they are replayed", async () => {
    const drifted = order({ amount: "19.99", note: "<b>private</b>" });
    weir.send(
      "orders",
      ...Array(100).fill(order()),
      drifted,
      drifted,
      order({ email: "ada at home" }),
      '{"email": "ada@',
    );
    const letters = "/routes/orders/dead-letters";
    await eventually(async () => {
      const { points, maxViolationRate } = (await reader.get("/routes/orders/history")).body;
      expect([points.reduce((sum, { invalid }) => sum + invalid, 0), maxViolationRate]).toEqual([4, 0.01]);
      expect((await reader.get("/quality/breaches?route=orders")).body.items).toContainEqual(
        expect.objectContaining({ threshold: "max_violation_rate", endedAt: null }),
      );
    });
    const breachesOf = async (as) => (await as.get("/quality/breaches?route=orders")).body.items.length > 0;
    expect([await breachesOf(checkout), await breachesOf(web)]).toEqual([true, false]);
    const summary = await reader.get(`${letters}/summary`);
    const [cause] = summary.body.causes;
    expect([summary.body.total, cause]).toMatchObject([4, { path: "amount", code: "type", count: 2 }]);

    const all = await reader.get(letters);
    const opened = [];
    for (const { id } of all.body.items)
      opened.push(await reader.get(`${letters}/${id}?showPii=true&show_pii=true`));
    for (const { text } of [summary, all, ...opened]) expect(text).not.toMatch(/ada[@ ]|private/);
    const withCode = (code) => opened.find(({ body }) => body.errors[0].code === code).body;
    const [malformed, { view, errors }] = [withCode("malformed"), withCode("type")];
    expect([malformed.view, malformed.withheld]).toEqual([
      null,
      "it cannot be parsed, so its personal data cannot be masked",
    ]);
    expect(view.slice(errors[0].place.start, errors[0].place.end)).toBe('"19.99"');
    expect((await reader.get(`${letters}?cause=${cause.id}`)).body.items).toHaveLength(2);

    const replay = async (as, dryRun) =>
      (await as.post(`${letters}/replay`, { dryRun, cause: cause.id })).body;
    expect(await replay(reader, true)).toMatchObject({ selected: 2, passed: 0, failed: 2 });
    const { source } = (await checkout.get("/contracts/orders/versions/1.2.0")).body;
    const fixed = source
      .replace("1.2.0", "1.3.0")
      .replace("amount: { type: number", "$&, coercion: coerce_to_float");
    expect((await checkout.post("/contracts", { source: fixed })).body.outcome).toBe("published");
    await eventually(async () => expect(await replay(reader, true)).toMatchObject({ passed: 2, failed: 0 }));
    expect(weir.lines("orders.out")).toHaveLength(100);
    expect((await checkout.post(`${letters}/replay`, { dryRun: false, patch: "./patch.js" })).status).toBe(
      400,
    );
    expect(await replay(checkout, false)).toMatchObject({ passed: 2, complete: true });
    expect(
      weir
        .lines("orders.out")
        .slice(100)
        .map((line) => JSON.parse(line).amount),
    ).toEqual([19.99, 19.99]);
    expect(await replay(checkout, true)).toMatchObject({ selected: 0 });
    expect((await audited("orders")).filter((deed) => deed.endsWith("replayed"))).toEqual([
      "checkout replayed",
    ]);
  });
});

describe("with two teams' contracts in a folder", () => {
  const both = { by: "field:type", map: { view: "page-views@^1", order: "orders@^1" } };
  const shared = sharedSidecar({
    contracts: CONTRACTS,
    store: { address: "memory:teams" },
    http: { api: { tokens } },
    routes: [fileRoute("both", both), fileRoute("views", "page-views@^1")],
  });

  test("a route that judges by both is neither's", async () => {
    const routesOf = async (name) =>
      (await shared.as(name).get("/routes")).body.routes.map((each) => each.name);
    expect(await Promise.all(["admin", "web", "checkout"].map(routesOf))).toEqual([
      ["both", "views"],
      ["views"],
      [],
    ]);
    expect((await shared.as("web").get("/routes/both/dead-letters")).status).toBe(404);
  });

  test("one cannot take the other's name by being first in the store", async () => {
    expect((await publish(shared.as("web"), "orders", "9.0.0")).status).toBe(403);
    expect((await shared.as("admin").get("/contracts/orders")).body.team).toBe("checkout");
  });
});

describe("a cause", () => {
  const schema = {
    properties: {
      box: { type: "object", properties: { size: { type: "integer" } } },
      visits: { pii: true, additionalProperties: { type: "integer" } },
    },
  };
  const boxes = sharedSidecar(
    { routes: [fileRoute("boxes", "boxes")] },
    { files: { "contracts/boxes.json": JSON.stringify({ name: "boxes", version: "1.0.0", schema }) } },
  );

  test("selects just what the summary counted, and cannot confirm a masked key", async () => {
    const [api, letters] = [boxes.as(), "/routes/boxes/dead-letters"];
    boxes.send(
      "boxes",
      '{"box":1}',
      '{"box":{"size":"s"}}',
      '{"box":{"size":"m"}}',
      '{"visits":{"ada":"x"}}',
    );
    await eventually(() => expect(boxes.lines("boxes.dlq")).toHaveLength(4));
    const selectedBy = async (cause) => [
      (await api.get(`${letters}?cause=${cause}`)).body.items.length,
      (await api.post(`${letters}/replay`, { dryRun: true, cause })).body.selected,
    ];
    const found = {};
    for (const { id, path, count } of (await api.get(`${letters}/summary`)).body.causes)
      found[path] = [count, ...(await selectedBy(id))];
    expect(found).toEqual({ box: [1, 1, 1], "box.size": [2, 2, 2], "visits.*": [1, 1, 1] });
    const guess = Buffer.from('["boxes","1.0.0","visits.ada","type",null]').toString("base64url");
    expect(await selectedBy(guess)).toEqual([0, 0]);
  });
});

describe("other sidecars that follow the store", () => {
  const store = { address: "sqlite:missing.db" };
  const broken = sharedSidecar({ contracts: address, store, routes: [fileRoute("orders", "orders@^1")] });
  const following = sharedSidecar({ contracts: address, routes: [fileRoute("orders", "orders@^1")] });

  test("a store that cannot be used is a 503, and a route can still be paused", async () => {
    expect((await broken.as().get("/contracts")).status).toBe(503);
    expect((await broken.as().post("/routes/orders/pause")).body.state).toBe("paused");
  });

  test("a follower shows the text that was published", async () => {
    const textAt = async (api) => (await api.get("/contracts/orders/versions/1.2.0")).body.source;
    expect(await textAt(following.as())).toBe(await textAt(admin));
  });
});

describe("without a store or tokens", () => {
  const files = {
    "contracts/ids.yaml":
      "# Ours.\nname: ids\nversion: 1.0.0\nschema: { properties: { id: { $ref: ./id.json } } }\n",
    "contracts/id.json": '{ "type": "integer", "maximum": 9007199254740993 }',
  };
  const alone = sharedSidecar(
    { http: { api: { requests_per_minute: 12 } }, routes: [fileRoute("ids", "ids")] },
    { files },
  );
  const local = clientOf(() => alone.url);

  test("the folder's contracts are shown and judge, and publishing says why it is off", async () => {
    const why = "this Weir has no store, so its contracts are read-only. Add a `store` section to weir.yaml";
    expect((await local.get("/me")).body).toMatchObject({
      name: "local",
      can: { publish: false, steer: true },
      cannotPublish: why,
    });
    expect(faultOf(await publish(local, "ids", "1.1.0"))).toEqual([409, "read_only", why]);
    expect((await local.get("/contracts/ids/versions/1.0.0")).body).toMatchObject({
      source: files["contracts/ids.yaml"],
      publishedAt: null,
    });
    const values = '{"contract":{"name":"ids"},"values":[{"id":9007199254740993},{"id":9007199254740994}]}';
    expect((await local.post("/validation/validate-batch", values)).body.results).toMatchObject([
      { valid: true },
      { valid: false },
    ]);
    await local.post("/routes/ids/pause");
    expect((await local.get("/audit")).body.items).toMatchObject([
      { actor: "local", action: "paused", route: "ids" },
    ]);
  });

  test("refused requests use up nobody's rate, and past the limit only the drain hook gets through", async () => {
    const statuses = async (count, headers) => {
      const all = new Set();
      for (let sent = 0; sent < count; sent++)
        all.add((await local.call("GET", "/me", undefined, headers)).status);
      return [...all];
    };
    expect(await statuses(13, { origin: "https://example.com" })).toEqual([403, 429]);
    expect(await statuses(13)).toEqual([200, 429]);
    expect(Number((await local.get("/me")).headers.get("retry-after"))).toBeGreaterThan(0);
    expect((await local.post("/routes/drain")).body.routes).toMatchObject([{ state: "stopped" }]);
  });
});
