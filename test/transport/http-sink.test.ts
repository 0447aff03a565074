import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { httpsTransport, httpTransport } from "../../src/transport/http/index.js";
import { makeCertificates } from "../services/certificates.js";
import { freePorts } from "../services/free-port.js";
import { startApplication } from "./http-application.js";
import { deliveryOf, eventually, message, numbered, openPort, wire, write } from "./stand-in-route.js";
import { sinkSuite } from "./suite.js";

const MAX_BYTES = 100_000;
const sinkFor = ({ target }, sinkOptions = {}) => openPort(httpTransport, "to", { target, sinkOptions });

/** Answers with each status in turn, and then with 200. */
function inTurn(...statuses) {
  return () => statuses.shift() ?? 200;
}

const percentDecoded = (text) =>
  Buffer.from(
    text.replace(/%(..)/g, (_, hex) => Buffer.from(hex, "hex").toString("latin1")),
    "latin1",
  );

describe("the HTTP sink's port", () => {
  const toMessage = ({ body, headers }) =>
    message(headers["weir-tombstone"] ? null : body, {
      key: "weir-key" in headers ? percentDecoded(headers["weir-key"]) : null,
      timestamp: "weir-timestamp" in headers ? Number(headers["weir-timestamp"]) : null,
      headers: Object.entries(headers)
        .filter(([name]) => !/^(host|user-agent|connection|idempotency-key|(content|weir)-.*)$/.test(name))
        .map(([name, text]) => [name, percentDecoded(text)]),
    });
  sinkSuite({
    transport: httpTransport,
    can: {
      binary: true,
      keys: true,
      tombstones: true,
      timestamps: true,
      headers: "text",
      maxBytes: MAX_BYTES,
    },
    async createPlace() {
      const fits = ({ body }) => body.length <= MAX_BYTES;
      const { target, requests } = await startApplication((request) => (fits(request) ? 200 : 413));
      return { target, read: async () => requests.filter(fits).map(toMessage) };
    },
  });
});

describe("the HTTP sink", () => {
  test.each([
    [400, "Bad Request"],
    [413, "Payload Too Large"],
    [422, "Unprocessable Entity"],
  ])("takes %i for a refusal, quotes no answer, and goes on", async (status, name) => {
    const app = await startApplication(({ text }, response) =>
      text === '{"n":0}' ? void response.writeHead(status, "secret").end("secret") : 201,
    );
    expect(await write(await sinkFor(app), numbered(2))).toEqual([
      { cause: `${app.url} answered HTTP ${status} ${name}`, tooLarge: status === 413 },
      "confirmed",
    ]);
  });

  test.each([302, 401, 404, 409, 429, 500, 503])(
    "retries %i with the same key, before the next",
    async (status) => {
      const answer = inTurn(status);
      const app = await startApplication(
        (_, response) => response.setHeader("location", "/moved") && answer(),
      );
      const sink = await sinkFor(app);
      const delivery = deliveryOf(numbered(2));
      await sink.write(delivery);
      expect(delivery.answers.flat()).toEqual(["confirmed", "confirmed"]);
      expect(app.requests.map(({ url, headers }) => `${url} ${headers["idempotency-key"]}`)).toEqual([
        "/orders id-0",
        "/orders id-0",
        "/orders id-1",
      ]);
      const failure = { code: "unavailable", message: expect.stringContaining(`${app.url}: HTTP ${status}`) };
      expect(sink.seen).toMatchObject({ outages: [failure], waiting: false });
      expect(delivery.holds).toMatchObject([failure]);
    },
  );

  test("waits longer after each failure, and as long as Retry-After asks", async () => {
    const app = await startApplication((_, response) => {
      if (app.requests.length === 4) response.setHeader("retry-after", "1");
      return app.requests.length <= 4 ? 503 : 200;
    });
    await write(await sinkFor(app), numbered(1));
    const gaps = app.requests.slice(1).map(({ at }, index) => at - app.requests[index].at);
    for (const [index, least] of [50, 100, 200, 1000].entries())
      expect(gaps[index]).toBeGreaterThan(least - 5);
  });

  test("refuses a message after its attempts, and the next starts afresh", async () => {
    const app = await startApplication(inTurn(500, 502, 500));
    expect(await write(await sinkFor(app, { attempts: 2 }), numbered(2))).toEqual([
      { cause: `${app.url} did not take it in 2 attempts: HTTP 502 Bad Gateway`, tooLarge: false },
      "confirmed",
    ]);
  });

  test.each([
    ["silence", () => {}, "no answer within 200 ms"],
    ["a cut connection", (_, response) => void response.destroy(), "socket hang up"],
  ])("counts %s as an attempt", async (_name, answer, cause) => {
    const app = await startApplication(answer);
    const [refusal] = await write(await sinkFor(app, { attempts: 2, timeout: "200ms" }), numbered(1));
    expect(refusal.cause).toBe(`${app.url} did not take it in 2 attempts: ${cause}`);
  });

  test("does not blame a message for an application that is not up yet", async () => {
    const [port] = await freePorts(1);
    const sink = await sinkFor({ target: `//user:s3cret@127.0.0.1:${port}/?key=s3cret` }, { attempts: 1 });
    const writing = write(sink, numbered(1));
    await eventually(() => sink.seen.outages.length).toBeGreaterThan(1);
    expect(sink.seen.outages[0].message).toBe(
      `cannot reach http://127.0.0.1:${port}/: connect ECONNREFUSED 127.0.0.1:${port}`,
    );
    const { requests } = await startApplication(inTurn(), { port });
    expect(await writing).toEqual(["confirmed"]);
    expect(requests).toMatchObject([
      { url: "/?key=s3cret", headers: { authorization: `Basic ${btoa("user:s3cret")}` } },
    ]);
  });

  test("does not blame a message for a kept connection that the application has just closed", async () => {
    const app = await startApplication();
    const sink = await sinkFor(app, { attempts: 1 });
    await write(sink, numbered(1));
    app.server.closeAllConnections();
    expect(await write(sink, numbered(1, 1))).toEqual(["confirmed"]);
    expect(sink.seen.outages).toEqual([]);
  });

  test("takes the status for the answer, though the body never ends", async () => {
    const app = await startApplication((_, response) => void response.writeHead(200).write("…"));
    expect(await write(await sinkFor(app, { timeout: "1s" }), numbered(1))).toEqual(["confirmed"]);
  });

  test.each([
    ["a request", () => {}],
    ["Retry-After", (_, response) => response.setHeader("retry-after", "3600") && 429],
  ])("stops waiting for %s when its signal fires, and answers nothing", async (_name, answer) => {
    const app = await startApplication(answer);
    const sink = await sinkFor(app, { timeout: "1h", attempts: 2 });
    const delivery = deliveryOf(numbered(2), { signal: AbortSignal.timeout(300) });
    await expect(sink.write(delivery)).rejects.toMatchObject({ code: "unavailable" });
    expect(delivery.answers.flat()).toEqual([]);
    expect(sink.seen.waiting).toBe(false);
  });

  test("has one request out for an origin, and another origin does not wait for it", async () => {
    const open = { a: 0, b: 0 };
    const most = { a: 0, b: 0, both: 0 };
    const app = await startApplication(async ({ text }) => {
      most[text] = Math.max(most[text], ++open[text]);
      most.both = Math.max(most.both, open.a + open.b);
      await setTimeout(20);
      open[text]--;
      return 200;
    });
    const sink = await sinkFor(app);
    await Promise.all(["a", "b"].map((text) => write(sink, Array(5).fill(message(text)))));
    expect(most).toEqual({ a: 1, b: 1, both: 2 });
  });

  test("keeps a message's headers from steering the request", async () => {
    const app = await startApplication();
    const headers = [
      ["note", "a\r\nInjected: yes"],
      ["a b\r\n", "x"],
      ["", "nameless"],
      ["Host", "example.com"],
      ["Content-Length", "0"],
      ["Transfer-Encoding", "chunked"],
      ["Authorization", "Bearer theirs"],
      ["Idempotency-Key", "theirs"],
      ["X-Team", "theirs"],
      ["Baggage", "a=1%2C2, b=3"],
      ["twice", "1"],
      ["twice", null],
    ];
    const sink = await sinkFor(app, { headers: { Authorization: "Bearer ours", "X-Team": "ours" } });
    await write(sink, [message("{}", { headers, key: "a\nb", properties: { content_type: "text/x\n" } })]);
    expect(app.texts()).toEqual(["{}"]);
    expect(app.requests[0].headers).toEqual({
      host: new URL(app.url).host,
      connection: "keep-alive",
      "user-agent": "weir",
      "content-type": "text%2Fx%0A",
      "content-length": "2",
      "idempotency-key": "id-0",
      authorization: "Bearer ours",
      "x-team": "ours",
      "weir-key": "a%0Ab",
      note: "a%0D%0AInjected%3A%20yes",
      "weir-header-a%20b%0d%0a": "x",
      "weir-header-": "nameless",
      "weir-header-host": "example.com",
      "weir-header-content-length": "0",
      "weir-header-transfer-encoding": "chunked",
      "weir-header-authorization": "Bearer theirs",
      "weir-header-idempotency-key": "theirs",
      baggage: "a=1%2C2, b=3",
      twice: "1, ",
    });
  });

  test("is checked by the doctor without a request", async () => {
    const app = await startApplication();
    const { side, endpoint, context } = wire(httpTransport, "to", app);
    expect(await side.diagnose(endpoint, context)).toMatchObject([{ status: "ok" }]);
    expect(app.requests).toEqual([]);
    app.server.close();
    expect(await side.diagnose(endpoint, context)).toMatchObject([
      { status: "failed", message: expect.stringContaining(`cannot reach ${app.url}: connect ECONNREFUSED`) },
    ]);
  });
});

describe("the HTTPS sink", () => {
  let folder;
  let certificates;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "weir-"));
    certificates = makeCertificates(folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function secureApplication(settings = {}) {
    const [cert, key, ca] = [certificates.server.cert, certificates.server.key, certificates.ca].map((path) =>
      readFileSync(path),
    );
    return startApplication(inTurn(), { tls: { cert, key, ca, ...settings } });
  }

  test("posts over mutual TLS", async () => {
    const { target } = await secureApplication({ requestCert: true });
    const { ca, client } = certificates;
    const tls = { ca_file: ca, cert_file: client.cert, key_file: client.key };
    const sink = await openPort(httpsTransport, "to", { target, sinkOptions: { tls } });
    expect(await write(sink, numbered(2))).toEqual(["confirmed", "confirmed"]);
  });

  test("names a certificate that it does not trust, at start", async () => {
    const { target, url } = await secureApplication();
    await expect(openPort(httpsTransport, "to", { target })).rejects.toMatchObject({
      code: "authentication_failed",
      message: `TLS with ${url} failed: self-signed certificate in certificate chain`,
    });
  });

  test("does not blame a message when the application wants a certificate", async () => {
    const { target, url } = await secureApplication({ requestCert: true });
    const sinkOptions = { attempts: 1, tls: { ca_file: certificates.ca } };
    const sink = await openPort(httpsTransport, "to", { target, sinkOptions });
    const stop = new AbortController();
    const delivery = deliveryOf(numbered(1), { signal: stop.signal });
    const writing = sink.write(delivery).catch(() => {});
    await eventually(() => sink.seen.outages.length + delivery.answers.flat().length).toBeGreaterThan(0);
    stop.abort();
    await writing;
    expect(delivery.answers.flat()).toEqual([]);
    expect(sink.seen.outages[0].message).toBe(`TLS with ${url} failed: tlsv13 alert certificate required`);
  });
});
