import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { makeCertificates } from "../../../../test/services/certificates.js";
import { startFakeOauth, unsignedJwt } from "../../../../test/services/fake-oauth.js";
import { oauthOptions, tokenProvider } from "./index.js";

const SECRET = "hush:+ %é/&=";
const START = 1_700_000_000_000;
const folder = mkdtempSync(join(tmpdir(), "weir-oauth-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function setUp(options = {}, fakeOptions = {}) {
  const clock = { time: START };
  const now = () => clock.time;
  const fake = await startFakeOauth({ clientSecret: SECRET, now, ...fakeOptions });
  onTestFinished(fake.stop);
  const base = { mechanism: "oauthbearer", token_url: `${fake.url}?key=hush`, client_id: "weir" };
  const next = tokenProvider(oauthOptions.parse({ ...base, client_secret: SECRET, ...options }), folder, now);
  return { fake, clock, next };
}

const answer =
  (status, body, headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(JSON.stringify(body));

/** The code and message, once it is seen that no part of the error holds a secret. */
async function failureOf(next) {
  const error = await next().catch((thrown) => thrown);
  expect(inspect(error, { depth: 9 })).not.toContain("hush");
  return `${error.code}: ${error.message}`.replace(/https?:\/\/127\.0\.0\.1:\d+\/token/, "URL");
}

test("asks with a Basic header, the scope and the audience, and adds the extensions", async () => {
  const extensions = { logicalCluster: "lkc-1", identityPoolId: "pool-1" };
  const { fake, next } = await setUp({ scope: "read write", audience: "kafka", extensions });
  expect(await next()).toEqual({ value: unsignedJwt({ now: START, jti: "1" }), extensions });
  expect(fake.lastRequest).toEqual({
    form: { grant_type: "client_credentials", scope: "read write", audience: "kafka" },
    authorization: `Basic ${btoa("weir:hush%3A%2B%20%25%C3%A9%2F%26%3D")}`,
  });
});

test("puts the credentials in the body when asked", async () => {
  const { fake, next } = await setUp({ credentials_in: "body" });
  await next();
  const form = { grant_type: "client_credentials", client_id: "weir", client_secret: SECRET };
  expect(fake.lastRequest).toEqual({ form, authorization: undefined });
});

test("reads a rotated secret file for the next token", async () => {
  const { fake, clock, next } = await setUp({ client_secret: undefined, client_secret_file: "secret" });
  for (const jti of ["1", "2"]) {
    fake.clientSecret = `secret-${jti}`;
    writeFileSync(join(folder, "secret"), `${fake.clientSecret}\n`);
    expect(await next()).toEqual({ value: unsignedJwt({ now: clock.time, jti }) });
    clock.time += 3_600_000;
  }
});

const jwt = (lifetimeSeconds) => unsignedJwt({ now: START, lifetimeSeconds });
test.each([
  ["expires_in", { access_token: "opaque", expires_in: 100 }, 80],
  ["expires_in as text", { access_token: "opaque", expires_in: "100" }, 80],
  ["the JWT's exp", { access_token: jwt(200) }, 160],
  ["an exp before expires_in", { access_token: jwt(50), expires_in: 100 }, 40],
  ["expires_in, when our clock is past exp", { access_token: jwt(-5), expires_in: 100 }, 80],
  ["a minute, when nothing is said", { access_token: "opaque", expires_in: null }, 48],
])("times the refresh by %s", async (_, body, seconds) => {
  const { fake, clock, next } = await setUp();
  fake.answer = answer(200, body);
  const counts = [];
  for (const elapsed of [0, seconds * 1000 - 1, seconds * 1000]) {
    clock.time = START + elapsed;
    await Promise.all([next(), next()]);
    counts.push(fake.requests);
  }
  expect(counts).toEqual([1, 1, 2]);
});

const DOWN = "unavailable: the token endpoint URL is unavailable:";
const REFUSED = "authentication_failed: the token endpoint URL refused the client weir:";
const NO_TOKEN = "unavailable: the token endpoint URL answered with no usable access_token. Check token_url";

test("a wrong secret is a refusal", async () => {
  const { next } = await setUp({ client_secret: "hush-wrong" });
  expect(await failureOf(next)).toBe(`${REFUSED} invalid_client (HTTP 401)`);
});

test("an endpoint that is not listening is an outage", async () => {
  const { fake, next } = await setUp();
  await fake.stop();
  expect(await failureOf(next)).toBe(`${DOWN} connect ECONNREFUSED ${new URL(fake.url).host}`);
});

test.each([
  ["503", answer(503, { error: "invalid_client" }), `${DOWN} HTTP 503`],
  ["429", answer(429, {}), `${DOWN} HTTP 429`],
  ["a closed connection", (response) => response.destroy(), `${DOWN} socket hang up`],
  ["an endless answer", answer(200, "x".repeat(2 ** 21)), `${DOWN} its answer is over 1 MiB`],
  ["a page", (response) => response.end("<p>hush"), NO_TOKEN],
  ["null", answer(200, null), NO_TOKEN],
  ["a token with a separator", answer(200, { access_token: "hush\x01a=b" }), NO_TOKEN],
  ["a wrong scope", answer(400, { error: "invalid_scope" }), `${REFUSED} invalid_scope (HTTP 400)`],
  ["a refusal with 200", answer(200, { error: "invalid_client" }), `${REFUSED} invalid_client (HTTP 200)`],
  ["an error of its own", answer(403, { error: "hush" }), `${REFUSED} HTTP 403`],
  ["a redirect", answer(307, {}, { location: "/elsewhere" }), `${REFUSED} HTTP 307`],
])("names the cause after one request: %s", async (_, respond, expected) => {
  const { fake, next } = await setUp();
  fake.answer = respond;
  expect([await failureOf(next), fake.requests]).toEqual([expected, 1]);
});

test.each([
  ["never starts", () => {}],
  ["never ends", (response) => response.write("{")],
])("gives up on an answer that %s", async (_, respond) => {
  const { fake, next } = await setUp({ timeout: "200ms" });
  fake.answer = respond;
  expect(await failureOf(next)).toBe(`${DOWN} no answer within 200ms`);
});

describe("over TLS", () => {
  const certificates = makeCertificates(folder);
  const { ca, wrongCa, client } = certificates;
  const granted = { value: unsignedJwt({ now: START, jti: "1" }) };
  const FAILED = /^authentication_failed: TLS with the token endpoint URL failed: .*certificate.*$/;

  test("trusts the given authority", async () => {
    const { next } = await setUp({ tls: { ca_file: ca } }, { certificates });
    expect(await next()).toEqual(granted);
  });

  test("signs in by certificate, with no secret", async () => {
    const tls = { ca_file: ca, cert_file: client.cert, key_file: client.key };
    const { next } = await setUp({ tls, client_secret: undefined }, { certificates, mutualTls: true });
    expect(await next()).toEqual(granted);
  });

  test.each([
    ["the usual authorities", undefined, false],
    ["another authority", { ca_file: wrongCa }, false],
    ["another name", { ca_file: ca, server_name: "example.com" }, false],
    ["no certificate where one is needed", { ca_file: ca }, true],
  ])("gets no request through with %s", async (_, tls, mutualTls) => {
    const { fake, next } = await setUp({ tls }, { certificates, mutualTls });
    expect(await failureOf(next)).toMatch(FAILED);
    expect(fake.requests).toBe(0);
  });
});
