import { afterAll, beforeAll, expect, test } from "vitest";
import { rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { describeRabbitmq, sharedRabbitmq } from "../services/rabbitmq/shared.js";
import { rabbitmqClient } from "./rabbitmq-client.js";
import { message, openPort, take, write } from "./stand-in-route.js";

const PROPERTIES = {
  contentType: "application/json",
  contentEncoding: "identity",
  priority: 3,
  correlationId: "c-1",
  replyTo: "answers",
  expiration: "600000",
  messageId: "m-1",
  timestamp: 1_767_607_201,
  type: "OrderPlaced",
  appId: "checkout",
};

const TYPED_HEADERS = {
  text: "7",
  number: 7,
  long: 2 ** 53 - 1,
  fraction: -0.25,
  flag: false,
  nothing: null,
  bytes: Buffer.from("text, as bytes"),
  time: { "!": "timestamp", value: 1_767_607_201 },
  price: { "!": "decimal", value: { places: 2, digits: 1999 } },
  table: { list: [1, "two", Buffer.of(0, 255), { deep: true }] },
};

describeRabbitmq("keys, headers and properties on RabbitMQ", () => {
  let connection;
  let client;
  let user;
  beforeAll(async () => {
    connection = { url: await sharedRabbitmq() };
    client = rabbitmqClient(connection.url);
    user = new URL(connection.url).username || "guest";
  });
  afterAll(() => client.cleanUp());

  /** What a source makes of a message that is published with amqplib's `options`. */
  async function read(options, sourceOptions = {}) {
    const target = await client.createQueue();
    await client.put(target, [{ content: "{}", ...options }]);
    const source = await openPort(rabbitmqQueue, "from", { target, connection, sourceOptions });
    return (await take(source, 1))[0];
  }

  /** The properties with which a consumer gets a message from a sink. */
  async function written(each, role = "to") {
    const target = await client.createQueue();
    const sink = await openPort(rabbitmqQueue, role, { target, connection });
    expect(await write(sink, [each])).toEqual(["confirmed"]);
    return (await client.drain(target))[0].properties;
  }

  test("properties and typed headers pass from queue to queue, even by way of JSON", async () => {
    const taken = await read({ ...PROPERTIES, userId: user, headers: TYPED_HEADERS });
    const properties = JSON.parse(JSON.stringify(taken.properties));
    expect(await written({ ...taken, properties })).toEqual({
      ...PROPERTIES,
      userId: user,
      deliveryMode: 2,
      headers: TYPED_HEADERS,
    });
  });

  test("a header that is not text is JSON to rules and to other systems", async () => {
    const { headers, properties } = await read({ headers: { a: "x", n: 7, list: [true], none: null } });
    expect(headers.map(([name, bytes]) => [name, bytes?.toString()])).toEqual([
      ["a", "x"],
      ["list", "[true]"],
      ["n", "7"],
      ["none", undefined],
    ]);
    expect(properties.header_types).toEqual({ n: "json", list: "json" });
  });

  test("amqplib rounds a header's integer past 2^53, which is the documented limit", async () => {
    const { headers } = await read({ headers: { id: { "!": "long", value: 2n ** 53n + 1n } } });
    expect(headers[0][1].toString()).toBe("9007199254740992");
  });

  test("a header that is nested too deeply to copy makes the message unreadable, not the queue", async () => {
    const target = await client.createQueue();
    let deep = [];
    for (let depth = 0; depth < 12_000; depth++) deep = [deep];
    await client.put(target, [{ content: "{}", headers: { deep } }]);
    const source = await openPort(rabbitmqQueue, "from", { target, connection });
    const batch = await source.next(AbortSignal.timeout(30_000));
    expect(batch.messages).toMatchObject([{ value: Buffer.from("{}"), unreadable: { code: "limit" } }]);
    await batch.begin().abort();
  });

  test("a dead letter does not expire or claim a user, and says where it came from", async () => {
    const taken = await read({ expiration: "600000", userId: user, messageId: "m-1" });
    expect(await written(taken, "dlq")).toEqual({
      messageId: "m-1",
      deliveryMode: 2,
      headers: {
        "weir-amqp-expiration": "600000",
        "weir-amqp-user-id": user,
        "weir-amqp-exchange": "",
        "weir-amqp-routing-key": taken.properties.routing_key,
      },
    });
  });

  test("another user's user_id moves into a header, since the broker would refuse it", async () => {
    const { userId, headers } = await written(message("{}", { properties: { user_id: "checkout" } }));
    expect({ userId, headers }).toEqual({ userId: undefined, headers: { "weir-amqp-user-id": "checkout" } });
  });

  test("a CC header sends no second copy", async () => {
    const other = await client.createQueue();
    const taken = await read({ CC: [other] });
    expect(await client.drainTexts(other)).toEqual(["{}"]);
    expect((await written(taken)).headers).toEqual({ "weir-amqp-cc": [other] });
    expect(await client.drainTexts(other)).toEqual([]);
  });

  test("a Kafka record's key, time and odd headers all arrive", async () => {
    const headers = [
      ["b", "first"],
      ["a", null],
      ["b", "second"],
      ["b", "third"],
      ["__proto__", Buffer.of(255)],
      ["constructor", ""],
      ["BCC", "text"],
    ];
    const properties = await written(message("{}", { key: "7", timestamp: 1_767_607_201_999, headers }));
    expect(properties.timestamp).toBe(1_767_607_201);
    expect(Object.entries(properties.headers).sort()).toEqual([
      ["__proto__", Buffer.of(255)],
      ["a", null],
      ["b", ["first", "second", "third"]],
      ["constructor", ""],
      ["weir-amqp-bcc", "text"],
      ["weir-key", "7"],
    ]);
  });

  test.each([
    [1_767_607_201, 1_767_607_201_000],
    [1_767_607_201_250, 1_767_607_201_250],
    [1_767_607_201_250_000, null],
    [undefined, null],
  ])("the timestamp %s is %s in milliseconds", async (timestamp, milliseconds) => {
    expect((await read({ timestamp })).timestamp).toBe(milliseconds);
  });

  test("a property can be the key, and properties can be copied into headers", async () => {
    const options = { key_from: "correlation_id", copy_properties: ["message_id", "priority", "type"] };
    expect(await read({ correlationId: "c-1", messageId: "m-1", priority: 3 }, options)).toMatchObject({
      key: Buffer.from("c-1"),
      headers: [
        ["weir-amqp-message-id", Buffer.from("m-1")],
        ["weir-amqp-priority", Buffer.from("3")],
      ],
    });
  });
});
