// What the ports promise, as tests that every transport must pass. Call these inside a `describe`.
//
// A fixture is `{ transport, can, createPlace }`. `createPlace()` makes an empty topic, queue or file with
// one origin, which an independent client fills and reads:
//
//   target, connection, sourceOptions, sinkOptions   as they would stand in weir.yaml
//   context         members of the TransportContext to replace, such as `group` or `folder`
//   put(messages)   for a source
//   read()          for a sink: all that was written, as { value, key, headers, timestamp }
//
// `can` declares what the system carries and does:
//
//   binary, keys, tombstones, timestamps   any bytes as a value; a key; a null value; a time in milliseconds
//   headers         "text": distinct lower-case names with text, which it may sort (RabbitMQ does).
//                   "any": repeats, nulls and bytes too, in their order
//   stores          it holds messages that were put before the source opened, and `untilIdle` ends it
//   remembers       a new source goes on after what was committed
//   maxBytes        a size that the system refuses as too large
//   reencodes       it holds values and not their text, as a table does, so JSON comes back written anew.
//                   A place then has room for the fields n, b, a and id, and gives back only those that were set
//   stages          what a sink confirms is seen only after its `publish`

import { expect, test } from "vitest";
import { decodeJson } from "../../src/codec/json.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import {
  batchOf,
  commitAll,
  createPort,
  deliveryOf,
  message,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  VALID,
  write,
} from "./stand-in-route.js";

/** How long a source is watched to see that it hands over nothing. */
const QUIET_MS = 300;
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const ODD_JSON = '{ "b":1.0,\t"a":"é😀\\u00e9", "id":9007199254740993 }';
const HEADERS = {
  text: [
    ["city", "Zürich"],
    ["empty", ""],
    ["trace", "4bf92f35"],
  ],
  any: [
    ["b", "first"],
    ["7", "a number for a name"],
    ["a", null],
    ["b", "second"],
    ["__proto__", EVERY_BYTE],
    ["constructor", ""],
  ],
};

/** For each thing that the system carries: the member that must survive, and messages that try it. */
function cargo(can) {
  const having = (member, values) => values.map((value) => message("{}", { [member]: value }));
  return [
    can.reencodes
      ? ["the values of JSON", "json", [message(ODD_JSON)]]
      : ["the bytes of JSON", "value", [message(ODD_JSON)]],
    can.binary && ["any bytes, or none", "value", [message(EVERY_BYTE), message("")]],
    can.tombstones && ["a tombstone", "value", [message(null, { key: "7" }), message("", { key: "7" })]],
    can.keys && ["keys", "key", having("key", ["order 7 é", EVERY_BYTE, "", null])],
    can.headers && ["headers", "headers", having("headers", [HEADERS[can.headers], []])],
    can.timestamps && ["timestamps", "timestamp", having("timestamp", [1_767_607_201_250, 0])],
  ].filter(Boolean);
}

const membersOf = (messages, member) =>
  messages.map((each) => (member === "json" ? decodeJson(each.value, DEFAULT_LIMITS) : each[member]));

export function sourceSuite({ transport, can, createPlace }) {
  async function sourceOf(messages, overrides) {
    const place = await createPlace();
    if (can.stores) await place.put(messages);
    const source = await openPort(transport, "from", place, overrides);
    if (!can.stores) await place.put(messages);
    return { source, place };
  }

  test("a source hands over every message once, in order", async () => {
    const { source } = await sourceOf(numbered(700));
    expect(textsOf(await take(source, 700))).toEqual(textsOf(numbered(700)));
    expect(await source.next(AbortSignal.timeout(QUIET_MS))).toBeUndefined();
  });

  test.each(cargo(can))("a source keeps %s", async (_name, member, messages) => {
    const { source } = await sourceOf(messages);
    expect(membersOf(await take(source, messages.length), member)).toEqual(membersOf(messages, member));
  });

  test("an origin has one batch out at a time", async () => {
    const { source, place } = await sourceOf(numbered(3));
    const batch = await batchOf(source, 3);
    await place.put(numbered(2, 3));
    expect(await source.next(AbortSignal.timeout(QUIET_MS))).toBeUndefined();
    expect(batch.revoked.aborted).toBe(false);
    expect(await commitAll(batch)).toBe(true);
  });

  test("a waiting `next` gets the origin's messages as soon as its batch is settled", async () => {
    const { source } = await sourceOf(numbered(3));
    const batch = await batchOf(source, 3);
    const waiting = source.next(NEVER);
    await batch.begin().commit([VALID]);
    const following = await waiting;
    expect(textsOf(following.messages)[0]).toBe('{"n":1}');
    expect(following.origin).toEqual(batch.origin);
    await following.begin().abort();
  });

  test("an aborted batch comes again, however often", async () => {
    const { source } = await sourceOf(numbered(5));
    for (let round = 0; round < 30; round++) {
      const batch = await source.next(NEVER);
      expect(textsOf(batch.messages)[0]).toBe('{"n":0}');
      await batch.begin().abort();
    }
    expect(textsOf(await take(source, 5))).toEqual(textsOf(numbered(5)));
  });

  test.each([0, 2])("after a commit of the first %i messages, the rest come again", async (count) => {
    const { source } = await sourceOf(numbered(5));
    const batch = await batchOf(source, 5);
    expect(await batch.begin().commit(Array(count).fill(VALID))).toBe(true);
    expect(textsOf(await take(source, 5 - count))).toEqual(textsOf(numbered(5 - count, count)));
  });

  test("`next` gives nothing once its signal has fired, and loses nothing by it", async () => {
    const { source } = await sourceOf(numbered(2));
    expect(await source.next(AbortSignal.abort())).toBeUndefined();
    expect(textsOf(await take(source, 2))).toEqual(textsOf(numbered(2)));
  });

  test("a waiting `next` ends when its signal fires", async () => {
    const { source } = await sourceOf(numbered(1));
    await take(source, 1);
    const stop = new AbortController();
    const waiting = source.next(stop.signal);
    setImmediate(() => stop.abort());
    expect(await waiting).toBeUndefined();
  });

  test("a source that was never opened can be closed", async () => {
    const source = await createPort(transport, "from", await createPlace());
    await expect(source.close()).resolves.toBeUndefined();
  });

  if (can.stores) {
    test.each([0, 700])("until idle, a source of %i messages ends after the last", async (count) => {
      const { source } = await sourceOf(numbered(count), { untilIdle: true });
      expect(textsOf(await take(source))).toEqual(textsOf(numbered(count)));
    });

    test("until idle, a source does not end while a batch may still be aborted", async () => {
      const { source } = await sourceOf(numbered(3), { untilIdle: true });
      const batch = await batchOf(source, 3);
      const rest = take(source);
      await batch.begin().abort();
      expect(textsOf(await rest)).toEqual(textsOf(numbered(3)));
    });
  }

  if (can.remembers) {
    test("a new source gets what was not committed, and nothing that was", async () => {
      const { source, place } = await sourceOf(numbered(5));
      await (await batchOf(source, 5)).begin().commit([VALID, VALID]);
      await (await source.next(NEVER)).begin().abort();
      await source.close();
      const again = await openPort(transport, "from", place, { untilIdle: true });
      expect(textsOf(await take(again))).toEqual(textsOf(numbered(3, 2)));
    });
  }
}

export function sinkSuite({ transport, can, createPlace }) {
  async function emptySink() {
    const place = await createPlace();
    const sink = await openPort(transport, "to", place);
    if (!can.stages) return { place, sink };
    async function read() {
      expect(await place.read()).toEqual([]);
      await sink.publish();
      return place.read();
    }
    return { place: { read }, sink };
  }

  test("a sink confirms each message once, and has stored them in order by then", async () => {
    const { sink, place } = await emptySink();
    expect(await write(sink, numbered(300))).toEqual(Array(300).fill("confirmed"));
    expect(await write(sink, numbered(1, 300))).toEqual(["confirmed"]);
    expect(textsOf(await place.read())).toEqual(textsOf(numbered(301)));
  });

  test.each(cargo(can))("a sink keeps %s", async (_name, member, messages) => {
    const { sink, place } = await emptySink();
    expect(await write(sink, messages)).toEqual(messages.map(() => "confirmed"));
    expect(membersOf(await place.read(), member)).toEqual(membersOf(messages, member));
  });

  test("deliveries of different origins may overlap, and each keeps its order", async () => {
    const { sink, place } = await emptySink();
    const shares = [0, 1, 2].map((partition) => numbered(50, partition * 50));
    const answers = await Promise.all(
      shares.map((messages, partition) =>
        write(sink, messages, { origin: { address: "test:origin", partition, partitionCount: 3 } }),
      ),
    );
    expect(answers.flat()).toEqual(Array(150).fill("confirmed"));
    const stored = textsOf(await place.read());
    for (const share of shares.map(textsOf)) {
      expect(stored.filter((text) => share.includes(text))).toEqual(share);
    }
  });

  test("a write whose signal has fired confirms only what it stored, and the sink goes on", async () => {
    const { sink, place } = await emptySink();
    const delivery = deliveryOf(numbered(3), { signal: AbortSignal.abort() });
    await sink.write(delivery).catch((error) => expect(error.code).toBe("unavailable"));
    expect(await write(sink, numbered(1, 3))).toEqual(["confirmed"]);
    const confirmed = numbered(4).filter((_, index) => index === 3 || delivery.answers[index].length > 0);
    expect(textsOf(await place.read())).toEqual(expect.arrayContaining(textsOf(confirmed)));
  });

  test("a sink that was never opened can be closed", async () => {
    const sink = await createPort(transport, "to", await createPlace());
    await expect(sink.close()).resolves.toBeUndefined();
  });

  if (can.maxBytes) {
    test("a message that is too large is refused, and its neighbours are stored once", async () => {
      const { sink, place } = await emptySink();
      const huge = message(JSON.stringify({ secret: "x".repeat(can.maxBytes) }));
      expect(await write(sink, [...numbered(2), huge, ...numbered(2, 2)])).toEqual([
        "confirmed",
        "confirmed",
        { cause: expect.not.stringContaining("secret"), tooLarge: true },
        "confirmed",
        "confirmed",
      ]);
      expect(textsOf(await place.read())).toEqual(textsOf(numbered(4)));
    });
  }
}
