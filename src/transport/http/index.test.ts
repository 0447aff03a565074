import { expect, test, vi } from "vitest";
import { httpsTransport, httpTransport, listenSource } from "./index.js";
import { retryAfterMs } from "./retry-after.js";

test.each([
  ["//app:8080/orders", "https://app:8080/orders"],
  ["//user:s3cret@app/orders?token=s3cret#s3cret", "https://app/orders"],
  ["//user:s3@cret@[::1]:1", "https://[::1]:1/"],
])("https:%s prints as %s", (target, printed) => {
  expect(httpsTransport.sink.refusal({ target })).toBeUndefined();
  expect(httpsTransport.printable(target)).toBe(printed);
});

test.each([
  ["BOT_TOKEN", "123456:s3cret", "//app/bot123456:s3cret/send", "https://app/botREDACTED/send"],
  ["API_KEY", "s3crèt/{s3cret}", "//app/v1/s3crèt/{s3cret}/rows", "https://app/v1/REDACTED/rows"],
  ["CHAT_WEBHOOK", "https://app/services/s3cret", "//app/services/s3cret", "https://app/REDACTED"],
  ["HOOK_SECRET", "/services/s3cret", "//app/services/s3cret", "https://app/REDACTED"],
  ["CHAT_WEBHOOK", "https://other.example.com/", "//app/orders/", "https://app/orders/"],
  ["REGION", "eu-central-1", "//app/eu-central-1", "https://app/eu-central-1"],
])("with %s=%s, https:%s prints as %s", (name, value, target, printed) => {
  vi.stubEnv(name, value);
  expect(httpsTransport.printable(target)).toBe(printed);
});

test("two sources that print alike do not share a watermark", () => {
  const { options, identity } = httpsTransport.source;
  const at = (target) => identity({ scheme: "https", target, options: options.parse({}) }, {});
  expect(at("//app/account-1/rows")).not.toEqual(at("//app/account-2/rows"));
});

test.each([
  "",
  "app",
  "//",
  "///orders",
  "//a b",
  "//app:99999",
  "//user:12/s3cret@app",
  "//user:s3cret%@app",
])("http:%s is refused, and not printed", (target) => {
  expect(httpTransport.sink.refusal({ target })).toContain("must be http://HOST/PATH");
  expect(httpTransport.printable(target)).toBe("http://…");
});

test.each([
  [{ a: "one\r\nb: two" }, "must be one line of printable ASCII"],
  [{ "a b": "" }, "is not a valid name for an HTTP header"],
  [{ "Content-Length": "1" }, "is set by Weir"],
  [{ "Idempotency-Key": "1" }, "is set by Weir"],
])("the headers %j are refused", (headers, message) => {
  expect(httpTransport.sink.options.safeParse({ headers }).error.issues).toMatchObject([{ message }]);
});

test.each(["/orders", "/v1/order-events.json", "/apiary"])("listen:%s is a path", (target) => {
  expect(listenSource.source.refusal({ target }, { readOnly: false })).toBeUndefined();
});

test.each(["", "/", "orders", "//app/orders", "/a/", "/a?b", "/a/../metrics", "/metrics", "/api/v1/x"])(
  "listen:%s is refused",
  (target) => {
    expect(listenSource.source.refusal({ target }, { readOnly: false })).toMatch(
      /^must be a path|Weir's own paths$/,
    );
  },
);

test.each([
  [undefined, 0],
  ["2", 2000],
  ["Mon, 05 Jan 2026 10:00:30 GMT", 30_000],
  ["Monday, 05-Jan-26 10:00:30 GMT", 30_000],
  ["Mon Jan  5 10:00:30 2026", 30_000],
  ["Mon, 05 Jan 2026 09:00:00 GMT", 0],
  ["-5", 0],
  ["Soon", 0],
  ["9".repeat(400), 3_600_000],
])("Retry-After is read", (header, wait) => {
  expect(retryAfterMs(header, Date.parse("2026-01-05T10:00:00Z"))).toBe(wait);
});
