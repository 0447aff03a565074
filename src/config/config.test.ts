import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../test/weir.js";
import { TRANSPORTS } from "../transport/transports.js";
import { loadConfig } from "./config.js";

const SOURCES = TRANSPORTS.flatMap(({ source, form }) => (source ? form : [])).join(", ");
const KAFKA = "kafka: { brokers: [localhost:9092] }\n";
const ROUTE =
  "routes:\n  - name: orders\n    contract: orders@^1\n    from: kafka:a\n    to: kafka:b\n    dlq: kafka:d\n";
const route = (name, from, to, dlq, more = "") =>
  `  - { name: ${name}, contract: orders, from: ${from}, to: ${to}, dlq: ${dlq}${more && `, ${more}`} }\n`;

async function load(text, env = {}, files = {}) {
  const folder = folderWith({ "weir.yaml": text, ...files });
  try {
    return { folder, ...(await loadConfig(join(folder.path, "weir.yaml"), env)) };
  } catch (error) {
    return error.message.replaceAll(`${folder.path}/`, "");
  }
}

test("a short file gets the defaults, and paths start at its folder", async () => {
  const config = await load(KAFKA + ROUTE);
  expect(config).toMatchObject({
    contracts: join(config.folder, "contracts"),
    http: { host: "127.0.0.1", port: 9464 },
  });
  expect(config.routes).toMatchObject([
    {
      policy: { contract: { name: "orders", range: "^1" }, mode: "enforce", tombstones: "keyed" },
      wiring: {
        context: { group: "weir.orders", start: "earliest", exactlyOnce: false },
        dlq: { format: "envelope" },
      },
    },
  ]);
});

test("each route has a group of its own, and one that only observes has another", async () => {
  const { routes } = await load(
    `namespace: shop\n${KAFKA}${ROUTE}  - { name: look, contract: orders, from: kafka:a, mode: observe }\n`,
  );
  expect(routes.map(({ wiring }) => wiring.context.group)).toEqual(["shop.orders", "shop.look.observe"]);
});

describe("variables", () => {
  const SASL =
    'kafka:\n  brokers: "${BROKERS:-localhost:9092}"\n  tls: ${TLS:-false}\n  sasl: { mechanism: plain, username: u, password: PASSWORD }\n';
  const connectionOf = async (password, env, files) =>
    (await load(SASL.replace("PASSWORD", () => password) + ROUTE, env, files)).routes[0].from.endpoint
      .connection;

  test("fill in text, numbers and switches, and an empty one takes its default", async () => {
    const config = await load(`http: { port: "\${PORT}" }\n${SASL}${ROUTE}`, {
      PORT: "81",
      TLS: "true",
      BROKERS: "",
    });
    expect(config.http.port).toBe(81);
    expect(config.routes[0].from.endpoint.connection).toMatchObject({
      tls: true,
      brokers: [{ host: "localhost", port: 9092 }],
    });
  });

  test.each([
    ['"${SECRET}"', "x\nroutes: [] # ${OTHER} $&", "x\nroutes: [] # ${OTHER} $&"],
    ['"${SECRET}"', "0123", "0123"],
    ["0123", "", "0123"],
    ['"$${SECRET}"', "x", "${SECRET}"],
    ['"${file:secret.txt}"', "", "from a file"],
  ])("the password %s with SECRET=%j stays text", async (written, SECRET, password) => {
    expect((await connectionOf(written, { SECRET }, { "secret.txt": "from a file\n" })).sasl.password).toBe(
      password,
    );
  });

  test("one variable lists several brokers", async () => {
    expect((await connectionOf("p", { BROKERS: "a:1, [::1]:2,b" })).brokers).toEqual([
      { host: "a", port: 1 },
      { host: "::1", port: 2 },
      { host: "b", port: 9092 },
    ]);
  });
});

test.each([
  [
    "a misspelt key",
    `${KAFKA}${ROUTE}    mod: observe\n`,
    'weir.yaml:8:5  unknown key "mod". Did you mean "mode"?',
  ],
  [
    "a misspelt option",
    `${KAFKA}routes:\n${route("r", "kafka:a", "{ address: kafka:b, compresion: lz4 }", "kafka:d")}`,
    'Did you mean "compression"?',
  ],
  [
    "an unset variable",
    `kafka: { brokers: ["\${BROKERS}"] }\n${ROUTE}`,
    "weir.yaml:1:20  BROKERS is not set. Set it, or write ${BROKERS:-default}.",
  ],
  [
    "a broken variable",
    `kafka: { brokers: ["\${BROKERS:localhost}"] }\n${ROUTE}`,
    "a variable is written ${NAME}",
  ],
  ["no connection", ROUTE, "weir.yaml:4:11  a kafka address needs a connection"],
  [
    "a URL for a broker",
    `kafka: { brokers: ["kafka://u:secret@host"] }\n${ROUTE}`,
    "kafka.brokers must be one or more HOST:PORT",
  ],
  [
    "an unknown scheme",
    KAFKA + ROUTE.replace("kafka:a", "kafak:a"),
    `weir.yaml:5:11  from must be one of ${SOURCES}. Did you mean "kafka"?`,
  ],
  [
    "a bad topic",
    KAFKA + ROUTE.replace("kafka:b", "kafka:b c"),
    "weir.yaml:6:9  kafka:b c: a topic's name has",
  ],
  [
    "a bad range",
    KAFKA + ROUTE.replace("^1", "latest"),
    "weir.yaml:4:15  routes[0].contract must be NAME or NAME@RANGE",
  ],
  [
    "a time without an offset",
    `${KAFKA}${ROUTE}    start: 2026-01-05T10:00:00\n`,
    "start must be earliest, latest, group:NAME, or a time",
  ],
  ["no dlq", KAFKA + ROUTE.replace("    dlq: kafka:d\n", ""), "dlq is missing"],
  [
    "a dlq that is the sink",
    KAFKA + ROUTE.replace("kafka:d", "kafka:b"),
    "weir.yaml:7:10  dlq is the same as to",
  ],
  [
    "a dlq that is the sink under another spelling",
    `routes:\n${route("r", "file:a", "file:b", "file:./b")}`,
    "dlq is the same as to",
  ],
  [
    "one name twice",
    KAFKA + ROUTE + route("orders", "kafka:x", "kafka:y", "kafka:z"),
    "weir.yaml:8:13  there is another route named orders",
  ],
  [
    "a route that feeds itself",
    KAFKA + ROUTE.replace("kafka:d", "kafka:a"),
    "weir.yaml:7:10  kafka:a leads back to this route's own source, so",
  ],
  [
    "a pattern that takes in the sink",
    KAFKA + ROUTE.replace("kafka:a", "kafka:/[ab]/"),
    "kafka:b leads back",
  ],
  [
    "a cycle through other routes",
    KAFKA +
      ROUTE +
      route("two", "kafka:b", "kafka:c", "kafka:e") +
      route("three", "kafka:e", "kafka:a", "kafka:f"),
    "kafka:b leads back to this route's own source, through two and three",
  ],
  [
    "exactly-once to a file",
    `${KAFKA}routes:\n${route("r", "kafka:a", "kafka:b", "file:d", "delivery: exactly-once")}`,
    "exactly-once needs from, to and dlq to be Kafka topics on one connection",
  ],
  [
    "exactly-once across clusters",
    `${KAFKA}connections: { east: { brokers: east:9092 } }\nroutes:\n${route("r", "kafka:a", "{ address: kafka:b, connection: east }", "kafka:d", "delivery: exactly-once")}`,
    "on one connection",
  ],
  [
    "an unknown connection",
    `${KAFKA}connections: { east: { brokers: east:9092 } }\nroutes:\n${route("r", "kafka:a", "{ address: kafka:b, connection: eats }", "kafka:d")}`,
    'there is no connection "eats" under connections. Did you mean "east"?',
  ],
  [
    "headers in a file",
    `routes:\n${route("r", "file:a", "file:b", "{ address: file:d, format: headers }")}`,
    "a file address has no headers",
  ],
  [
    "a later format",
    `weir: 2\n${KAFKA}${ROUTE}`,
    "weir.yaml:1:7  weir must be 1: this file is for a later release",
  ],
  [
    "two routes on standard input",
    `routes:\n${route("a", "file:-", "file:b", "file:c")}${route("b", "file:-", "file:d", "file:e")}`,
    "the route a reads standard input too",
  ],
  [
    "a file that is still being written",
    `routes:\n${route("a", "file:a", "file:b", "file:c")}${route("b", "file:b", "file:d", "file:e")}`,
    "the route a writes this file, so it needs follow: true",
  ],
  ...["file:b/*.jsonl", "file:b.parquet", "s3://lake/b/"].map((from) => [
    `${from}, which is still being written and cannot be followed`,
    `routes:\n${route("a", "file:a", `"${from}"`, "file:c")}${route("b", `"${from}"`, "file:d", "file:e")}`,
    "at its start. Put it under pipelines, with incremental: true",
  ]),
  ...["file:out/", "s3://lake/out/"].map((to) => [
    `dead letters among the parts of ${to}`,
    `routes:\n${route("a", "file:a", `"${to}"`, `"${to}*.jsonl"`)}`,
    "dlq is the same as to",
  ]),
  [
    "a listener with nowhere to put a message",
    "routes: [{ name: r, contract: c, from: listen:/in, mode: observe }]",
    "so the route needs a `to`",
  ],
  [
    "a header in a file",
    "routes: [{ name: r, contract: { by: header:t, map: { a: c } }, from: file:a, mode: observe }]",
    "a file address has no headers.",
  ],
  [
    "a URL for a queue",
    `rabbitmq: { url: amqp://localhost }\nroutes:\n${route("r", "rabbitmq:amqp://u:secret@host/q", "file:b", "file:c")}`,
    "the broker's URL goes in rabbitmq.url",
  ],
  ["an empty file", "", "weir.yaml:1:1"],
])("%s is refused with its place", async (_name, text, cause) => {
  const said = await load(text);
  expect(said).toContain(cause);
  expect(said).not.toContain("secret");
});

test("the same topic on another cluster is no cycle", async () => {
  const text = `${KAFKA}connections: { east: { brokers: east:9092 } }\nroutes:\n${route("r", "kafka:a", "{ address: kafka:a, connection: east }", "kafka:d")}`;
  expect((await load(text)).routes).toHaveLength(1);
});

test("a listener finds its type's header in any case", async () => {
  const { routes } = await load(
    "routes: [{ name: r, contract: { by: header:Event-Type, map: { a: c } }, from: listen:/in, to: file:a, dlq: file:b }]",
  );
  expect(routes[0].policy.contract.by.name).toBe("event-type");
});
