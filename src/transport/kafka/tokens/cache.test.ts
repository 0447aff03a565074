import { expect, test } from "vitest";
import { WeirError } from "../../../errors/weir-error.js";
import { cachedTokens } from "./cache.js";

/** Tokens live for 100 s, and are named after the request that got them. */
function setUp() {
  const issuer = { time: 0, requests: 0, failure: undefined, takesMs: 0 };
  const request = async () => {
    const token = `token-${++issuer.requests}`;
    issuer.time += issuer.takesMs;
    if (issuer.failure) throw new WeirError(issuer.failure, issuer.failure);
    return { token, lifetimeMs: 100_000 };
  };
  const next = cachedTokens(request, () => issuer.time);
  const at = (time) => {
    issuer.time = time;
    return next();
  };
  return { issuer, next, at };
}

test("a token is kept for 80% of its life, counted from the request", async () => {
  const { issuer, at } = setUp();
  issuer.takesMs = 9000;
  expect([await at(0), await at(79_999), await at(80_000)]).toEqual(["token-1", "token-1", "token-2"]);
});

test("callers that come together share one request, and its failure, which is not kept", async () => {
  const { issuer, next } = setUp();
  issuer.failure = "unavailable";
  const outcomes = await Promise.allSettled([next(), next()]);
  expect(outcomes.map((outcome) => outcome.reason.code)).toEqual(["unavailable", "unavailable"]);
  issuer.failure = undefined;
  expect(await Promise.all([next(), next(), next()])).toEqual(["token-2", "token-2", "token-2"]);
});

test("through an outage the old token serves until it expires, with a pause between requests", async () => {
  const { issuer, at } = setUp();
  await at(0);
  issuer.failure = "unavailable";
  expect([await at(80_000), await at(84_999), issuer.requests]).toEqual(["token-1", "token-1", 2]);
  expect([await at(85_000), await at(99_999), issuer.requests]).toEqual(["token-1", "token-1", 4]);
  await expect(at(100_000)).rejects.toThrow("unavailable");
  issuer.failure = undefined;
  expect(await at(100_000)).toBe("token-6");
});

test("a token that expires while its refresh is failing is not handed out", async () => {
  const { issuer, at } = setUp();
  await at(0);
  Object.assign(issuer, { failure: "unavailable", takesMs: 10_000 });
  await expect(at(95_000)).rejects.toThrow("unavailable");
});

test("a refusal is reported at once, although the old token lives", async () => {
  const { issuer, at } = setUp();
  await at(0);
  issuer.failure = "authentication_failed";
  await expect(at(80_000)).rejects.toThrow("authentication_failed");
});
