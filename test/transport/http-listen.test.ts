import { once } from "node:events";
import { createServer, request } from "node:http";
import { json } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { listenSource } from "../../src/transport/http/index.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { batchOf, commitAll, createPort, eventually, NEVER, take, textsOf, VALID } from "./stand-in-route.js";
import { sourceSuite } from "./suite.js";

const MISSING = {
  path: "id",
  expected: "string",
  actual: "MISSING",
  code: "required",
  message: "id is missing",
};
const [ERROR, WARNING] = ["error", "warning"].map((severity) => ({ ...MISSING, severity }));
const findings = (...violations) => violations.map((violation) => ({ ...violation, label: "id" }));

/** Stands in for Weir's HTTP port. */
async function createPlace(sourceOptions = {}, limits = {}) {
  const counts = { read: 0, closed: 0 };
  let handler;
  let onRead = () => {};
  const server = createServer((incoming, response) => {
    if (handler === undefined) return void response.writeHead(404).end("{}");
    handler(incoming, response);
    incoming.on("end", () => onRead(++counts.read));
    response.on("close", () => counts.closed++);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });

  function begin(options = {}) {
    const { port } = server.address();
    const outgoing = request({ host: "127.0.0.1", port, method: "POST", agent: false, ...options });
    const reply = new Promise((resolve) => {
      outgoing.on("error", (error) => resolve({ error }));
      outgoing.on("response", async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, body: await json(response) }),
      );
    });
    return { outgoing, reply };
  }
  function post(body, options = {}) {
    const { outgoing, reply } = begin(options);
    outgoing.end(Buffer.from(body));
    return reply;
  }
  /** Returns once the source has read the request. */
  async function send(body, options = {}) {
    const reply = post(body, options);
    await new Promise((resolve) => {
      onRead = resolve;
    });
    return { reply };
  }
  async function put(messages) {
    for (const { value, key, headers } of messages) {
      const table = Object.fromEntries(headers.map(([name, bytes]) => [name, bytes.toString("latin1")]));
      if (key) table["Weir-Key"] = key.toString("hex").replace(/../g, "%$&");
      await send(value, { headers: table });
    }
  }
  function listen(_path, given) {
    handler = given;
    return () => {
      handler = undefined;
    };
  }
  const context = { listen, limits: { ...DEFAULT_LIMITS, ...limits } };
  return { target: "/orders", sourceOptions, context, counts, begin, post, send, put };
}

async function listening(sourceOptions = {}, limits = {}) {
  const place = await createPlace(sourceOptions, limits);
  const source = await createPort(listenSource, "from", place);
  await source.open();
  return { ...place, source };
}

const isEmpty = async (source) => (await source.next(AbortSignal.timeout(50))) === undefined;
const later = (error) => ({ status: 503, headers: { "retry-after": "1" }, body: { error } });

describe("the listen source's port", () => {
  sourceSuite({ transport: listenSource, can: { binary: true, keys: true, headers: "text" }, createPlace });
});

describe("the listen source", () => {
  test("answers each request with its own outcome, and none before the commit", async () => {
    const { source, send, counts } = await listening();
    const sent = [await send("1"), await send("2"), await send("3")];
    await (await batchOf(source, 3)).begin().abort();
    const work = (await batchOf(source, 3)).begin();
    expect(await isEmpty(source)).toBe(true);
    expect(counts.closed).toBe(0);

    const { contract } = VALID;
    await work.commit([
      VALID,
      { kind: "invalid", contract, findings: findings(ERROR, WARNING), deadLetter: "violation" },
      { kind: "invalid", contract, findings: findings(ERROR) },
    ]);
    const replies = await Promise.all(sent.map(({ reply }) => reply));
    expect(replies.map(({ status, body }) => [status, body])).toEqual([
      [202, { contract, errors: [], warnings: [] }],
      [422, { contract, reason: "violation", errors: [ERROR], warnings: [WARNING] }],
      [202, { contract, errors: [ERROR], warnings: [] }],
    ]);
  });

  test("passes on a message's headers, and none of the request's own", async () => {
    const { source, send } = await listening({ token: "s3cret" });
    const headers = {
      Authorization: "bearer s3cret",
      Cookie: "a=s3cret",
      Accept: "*/*",
      "Content-Type": "application/json",
      "Weir-Contract-Version": "1.2",
    };
    await send("{}", { headers });
    const [taken] = await take(source, 1);
    expect(taken.headers).toEqual([["weir-contract-version", Buffer.from("1.2")]]);
    expect(taken.properties).toEqual({ content_type: "application/json" });
  });

  const signed = { authorization: "Bearer s3cret" };
  test.each([
    [405, { method: "PUT", headers: signed }],
    [401, {}],
    [401, { headers: { authorization: "Bearer s3cre" } }],
    [403, { headers: { ...signed, origin: "https://example.com" } }],
    [415, { headers: { ...signed, "content-encoding": "gzip" } }],
  ])("answers %i to %j, and takes nothing", async (status, options) => {
    const { source, post } = await listening({ token: "s3cret" });
    expect(await post("{}", options)).toMatchObject({ status });
    expect(await isEmpty(source)).toBe(true);
  });

  test.each([
    ["announced", { "content-length": 10 ** 12 }, ""],
    ["streamed", {}, "x".repeat(11)],
  ])(
    "answers 413 to a body past the limit, %s, without waiting for its end",
    async (_name, headers, start) => {
      const { source, begin, send } = await listening({}, { maxBytes: 10 });
      const { outgoing, reply } = begin({ headers });
      outgoing.write(start);
      outgoing.flushHeaders();
      expect(await reply).toMatchObject({ status: 413, body: { error: "a message has at most 10 bytes" } });
      await send("x".repeat(10));
      expect(textsOf(await take(source, 1))).toEqual(["x".repeat(10)]);
    },
  );

  test("answers 503 past max_pending, until a commit makes room", async () => {
    const { source, send, post } = await listening({ max_pending: 2 });
    await send("1");
    const batch = await source.next(NEVER);
    await send("2");
    expect(await post("3")).toMatchObject(later("too many messages are waiting"));
    await commitAll(batch);
    await send("4");
    expect(textsOf(await take(source, 2))).toEqual(["2", "4"]);
  });

  test("answers 503 when 64 MiB are waiting, until a commit makes room", async () => {
    const { source, send, post } = await listening();
    for (let count = 0; count < 4; count++) await send(Buffer.alloc(DEFAULT_LIMITS.maxBytes));
    expect(await post("1")).toMatchObject(later("too many bytes are waiting"));
    await take(source, 4);
    await send("2");
    expect(textsOf(await take(source, 1))).toEqual(["2"]);
  });

  test("answers 503 when the sink takes too long, and then offers the message no more", async () => {
    const { source, send } = await listening({ timeout: "300ms" });
    const out = await send("1");
    const batch = await source.next(NEVER);
    const waiting = await send("2");
    for (const { reply } of [out, waiting]) {
      expect(await reply).toMatchObject(later("the message was not confirmed within 300 ms"));
    }
    await batch.begin().abort();
    expect(await isEmpty(source)).toBe(true);
  });

  test("takes nothing of a body that was cut short", async () => {
    const { source, begin, counts } = await listening();
    const { outgoing } = begin({ headers: { "content-length": 4 } });
    outgoing.write("12", () => outgoing.destroy());
    await eventually(() => counts.closed).toBe(1);
    expect(await isEmpty(source)).toBe(true);
  });

  test("answers 503 before it is open, while it is paused, and when it closes", async () => {
    const place = await createPlace();
    const source = await createPort(listenSource, "from", place);
    expect(await place.post("0")).toMatchObject(later("the route is starting"));
    await source.open();

    const out = await place.send("1");
    const batch = await source.next(NEVER);
    const waiting = await place.send("2");
    source.setPaused(true);
    expect(await waiting.reply).toMatchObject(later("the route is paused"));
    expect(await place.post("3")).toMatchObject(later("the route is paused"));
    await commitAll(batch);
    expect(await out.reply).toMatchObject({ status: 202 });

    source.setPaused(false);
    const last = await place.send("4");
    await source.close();
    expect(await last.reply).toMatchObject(later("the route is closing"));
  });
});
