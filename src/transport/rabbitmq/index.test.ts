import { describe, expect, test } from "vitest";
import { connectionOptions } from "./connection-options.js";
import { rabbitmqExchange, rabbitmqQueue } from "./index.js";

function endpoint(transport, side, target, options = {}, url = "amqp://localhost") {
  const connection = connectionOptions.parse({ url });
  const address = transport.printable(target);
  return {
    scheme: transport.scheme,
    target,
    address,
    options: transport[side].options.parse(options),
    connection,
  };
}

describe("the rabbitmq section", () => {
  test.each([
    ["amqp://broker", { port: 5672, vhost: "/", address: "amqp://broker:5672" }],
    ["amqps://u:p@broker/", { port: 5671, vhost: "/", address: "amqps://broker:5671" }],
    [
      "amqp://a%40b:p%2F%C3%A9@[::1]:1/%2Fshop",
      { host: "::1", username: "a@b", password: "p/é", vhost: "/shop" },
    ],
  ])("reads %s", (url, parts) => {
    expect(connectionOptions.parse({ url }).url).toMatchObject(parts);
  });

  test.each([
    [{ url: "http://broker" }, "must be amqp://"],
    [{ url: "broker:5672" }, "must be amqp://"],
    [{ url: "amqp://user:s3cret/x@broker" }, "percent-encoded"],
    [{ url: "amqp://user:1234/s3cret@broker" }, "percent-encoded"],
    [{ url: "amqp://user:1234#s3cret@broker" }, "percent-encoded"],
    [{ url: "amqp://user:s3cret%@broker" }, "percent-encoded"],
    [{ url: "amqp://user:s3cret@broker?heartbeat=5" }, "use the keys heartbeat and timeout"],
    [{ url: "amqp://broker", tls: {} }, "needs a url that starts with amqps://"],
    [{ url: "amqps://broker", mechanism: "external" }, "needs tls.cert_file"],
    [{ url: "amqp://broker", password: "s3cret", password_file: "p" }, "not both"],
    [{ url: "amqp://broker", heartbeat: "100ms" }, "between 1s and 18h"],
  ])("refuses %j, and shows no secret", (section, cause) => {
    const { issues } = connectionOptions.safeParse(section).error;
    expect(issues).toMatchObject([{ message: expect.stringContaining(cause) }]);
    expect(JSON.stringify(issues)).not.toContain("s3cret");
  });
});

describe("at load", () => {
  const refusal = (transport, side, target, options, facts = {}) =>
    transport[side].refusal(endpoint(transport, side, target, options), { readOnly: false, ...facts });

  test("a queue may be read only by a route that forwards", () => {
    expect(refusal(rabbitmqQueue, "source", "q", {})).toBeUndefined();
    expect(refusal(rabbitmqQueue, "source", "q", {}, { readOnly: true })).toContain(
      "takes its messages away",
    );
  });

  test("a tap may feed a sink only when loss is allowed", () => {
    expect(refusal(rabbitmqExchange, "source", "x", {}, { readOnly: true })).toBeUndefined();
    expect(refusal(rabbitmqExchange, "source", "x", { allow_loss: true })).toBeUndefined();
    expect(refusal(rabbitmqExchange, "source", "x", {})).toContain("a tap misses");
  });

  test("a dead letter may not be rejected as unroutable", () => {
    const options = { unroutable: "reject" };
    expect(refusal(rabbitmqExchange, "sink", "x", options, { role: "to" })).toBeUndefined();
    expect(refusal(rabbitmqExchange, "sink", "x", options, { role: "dlq" })).toContain("nowhere else to go");
  });

  test.each([
    ["", "the name is missing"],
    ["é".repeat(128), "a name has at most 255 bytes"],
    ["//user:s3cret@broker/q", "this takes a name; the broker's URL goes in rabbitmq.url"],
  ])("a bad name is refused", (name, cause) => {
    expect(refusal(rabbitmqQueue, "sink", name, {})).toBe(cause);
    expect(rabbitmqQueue.printable(name)).not.toContain("s3cret");
  });

  test.each([
    ["q", "amqp://other:user@127.0.0.1:5672/%2F", true],
    ["p", "amqp://localhost", false],
    ["q", "amqp://localhost/shop", false],
    ["q", "amqp://localhost:5673", false],
  ])("a sink on queue q feeds a source on %s at %s: %s", (queue, url, feeds) => {
    const source = endpoint(rabbitmqQueue, "source", queue, {}, url);
    expect(rabbitmqQueue.feeds(endpoint(rabbitmqQueue, "sink", "q"), source, ".")).toBe(feeds);
  });

  test.each([
    ["x", {}, true],
    ["x", { routing_key: "raw" }, true],
    ["x", { routing_key: "valid" }, false],
    ["q", {}, false],
  ])("a sink on exchange %s with %j feeds a queue that is bound to x: %s", (exchange, options, feeds) => {
    const source = endpoint(rabbitmqQueue, "source", "q", {
      bind: [{ exchange: "x", routing_keys: ["raw"] }],
    });
    expect(rabbitmqExchange.feeds(endpoint(rabbitmqExchange, "sink", exchange, options), source, ".")).toBe(
      feeds,
    );
  });
});
