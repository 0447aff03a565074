import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Access } from "./access.js";

const SECRET = "0123456789abcdef";
const request = (headers = {}, more = {}) => ({
  ...{ method: "GET", httpVersion: "1.1", socket: { remoteAddress: "127.0.0.1" }, ...more },
  headers: { host: "localhost:9464", ...headers },
});
const outcome = (admission) => admission.code ?? admission.name;
const basic = (pair) => `Basic ${Buffer.from(pair).toString("base64")}`;

describe("without tokens", () => {
  const admit = (given, target = {}, onLoopback = true) =>
    outcome(new Access([]).admit(given, target, onLoopback));

  test.each([
    [{}, {}],
    [{ host: "[::1]:1" }, { socket: { remoteAddress: "::1" } }],
    [{ origin: "http://localhost:9464" }, {}],
    [{ origin: "http://localhost:9464", "sec-fetch-site": "same-origin" }, {}],
    [{ "sec-fetch-site": "none" }, {}],
  ])("%j %j is local", (headers, more) => expect(admit(request(headers, more))).toBe("local"));

  test.each([
    [{ host: "rebound.example:9464", "sec-fetch-site": "same-origin" }, {}],
    [{ host: "localhost.example" }, {}],
    [{ host: undefined }, {}],
    [{ origin: "https://example.com" }, {}],
    [{ origin: "http://localhost:3000" }, {}],
    [{ origin: "null" }, {}],
    [{ "sec-fetch-site": "cross-site" }, {}],
    [{ "sec-fetch-site": "same-site" }, {}],
    [{ "x-forwarded-proto": "https" }, {}],
    [{ forwarded: "for=192.0.2.1" }, {}],
    [{ "x-envoy-attempt-count": "1" }, {}],
    [{}, { httpVersion: "1.0" }],
    [{}, { socket: { remoteAddress: "127.0.0.6" } }],
    [{}, { socket: { remoteAddress: "192.0.2.1" } }],
  ])("%j %j is refused", (headers, more) => {
    expect(admit(request(headers, more), { steers: true })).toBe("forbidden");
  });

  test("a link on another site may open the page, but not frame it or reach the API", () => {
    const linked = request({ "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" });
    const framed = request({ "sec-fetch-site": "cross-site", "sec-fetch-dest": "iframe" });
    expect([admit(linked, { isPage: true }), admit(framed, { isPage: true }), admit(linked)]).toEqual([
      "local",
      "forbidden",
      "forbidden",
    ]);
  });

  test("on a port that others can reach, a local caller may only steer", () => {
    expect([{ steers: true }, {}, { isPage: true }].map((target) => admit(request(), target, false))).toEqual(
      ["local", "forbidden", "forbidden"],
    );
  });
});

describe("with tokens", () => {
  const sha256 = createHash("sha256").update("hashed-0123456789").digest("hex").toUpperCase();
  const named = [
    { name: "ci", role: "read", team: "web", token: SECRET },
    { name: "ops", role: "write", sha256 },
  ];
  const access = new Access(named, "admin-0123456789\n");
  const remote = { socket: { remoteAddress: "192.0.2.1" } };

  test.each([
    [`Bearer ${SECRET}`, "ci"],
    ["bearer hashed-0123456789", "ops"],
    [basic("anyone:admin-0123456789"), "admin"],
    [`Bearer ${sha256}`, "unauthorized"],
    [`Bearer ${SECRET}0`, "unauthorized"],
    [basic(`${SECRET}:`), "unauthorized"],
    ["Bearer ", "unauthorized"],
    [SECRET, "unauthorized"],
  ])("%s is %s", (authorization, expected) => {
    expect(outcome(access.admit(request({ authorization, host: "weir.example" }, remote), {}, false))).toBe(
      expected,
    );
  });

  test("loopback is not trusted, since a proxy there speaks for anyone", () => {
    expect(outcome(access.admit(request(), { steers: true }, true))).toBe("unauthorized");
  });

  test("another site cannot use the token that a browser remembers", () => {
    const headers = { authorization: basic(`:${SECRET}`), "sec-fetch-site": "cross-site" };
    expect(outcome(access.admit(request(headers, { method: "POST" }), {}, true))).toBe("forbidden");
  });

  test("a named token keeps its limits when WEIR_API_TOKEN holds it too", () => {
    const admission = new Access(named, SECRET).admit(
      request({ authorization: `Bearer ${SECRET}` }),
      {},
      true,
    );
    expect(admission).toEqual({ name: "ci", role: "read", team: "web" });
  });

  test.each([
    [[], "short", "WEIR_API_TOKEN must be at least 16 printable ASCII characters, without spaces."],
    [[], " ", "WEIR_API_TOKEN must be at least 16 printable ASCII characters, without spaces."],
    [
      [named[0], { name: "twin", token: SECRET }],
      "",
      "the tokens ci and twin have the same secret. Give each its own.",
    ],
  ])("%j with %j is refused", (given, variable, message) => {
    expect(() => new Access(given, variable)).toThrow(expect.objectContaining({ message }));
  });
});
