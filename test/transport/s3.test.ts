import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { BucketStorage } from "../../src/transport/s3/bucket.js";
import { s3Transport } from "../../src/transport/s3/index.js";
import { listObjects } from "../../src/transport/s3/list.js";
import { ObjectLog } from "../../src/transport/s3/log.js";
import { cancelStale } from "../../src/transport/s3/upload.js";
import { follow } from "../docs/terminal.js";
import { complaintsOf, range, sorted, useKafka, valid } from "../kafka/stage.js";
import { lettersComeBack } from "../repair/stored-letters.js";
import { startProxy } from "../services/proxy.js";
import { describeS3, S3_ENVIRONMENT, startS3 } from "../services/s3.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { runWeir, startWeir } from "../weir.js";
import {
  commitAll,
  deliveryOf,
  eventually,
  message,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  wire,
  write,
} from "./stand-in-route.js";
import { messagesIn, storageSuite } from "./storage-suite.js";

const MEBIBYTE = 1024 * 1024;

describeS3("S3", () => {
  let s3;
  beforeAll(async () => {
    s3 = await startS3();
  });
  afterAll(() => s3?.stop());

  const open = (role, key, { connection, context, bucket = s3.bucket } = {}) =>
    openPort(
      s3Transport,
      role,
      { target: `//${bucket}/${key}`, connection: { ...s3.connection, ...connection } },
      context,
    );
  const serverPort = () => Number(new URL(s3.connection.endpoint).port);

  function bucket() {
    const opened = new BucketStorage(s3.bucket, s3Transport.connection.options.parse(s3.connection), ".");
    onTestFinished(() => opened.close());
    return opened;
  }

  async function proxied() {
    const proxy = await startProxy(serverPort());
    onTestFinished(() => proxy.stop());
    return { proxy, connection: { endpoint: `http://${proxy.address}` } };
  }

  describe("objects", () => {
    storageSuite(s3Transport, async () => {
      const prefix = `${randomUUID()}/`;
      return {
        connection: s3.connection,
        at: (name) => `//${s3.bucket}/${prefix}${name}`,
        put: (name, content) => s3.put(prefix + name, content),
        get: (name) => s3.get(prefix + name),
        names: async () => (await s3.keys(prefix)).map((key) => key.slice(prefix.length)),
      };
    });
  });

  test("a listing goes on past its first page", async () => {
    const keys = ["a+", "b c", "d/e", "f%", "g"].map((name) => `pages/${name}`);
    await Promise.all(keys.map((key) => s3.put(key, "1")));
    const pages = [];
    for await (const page of listObjects(bucket().link, { prefix: "pages/", pageSize: 2 }))
      pages.push(page.map(({ name }) => name));
    expect(pages).toEqual([keys.slice(0, 2), keys.slice(2, 4), keys.slice(4)]);
  });

  test("a download that is cut again and again goes on from where it was", async () => {
    await s3.put("cut.jsonl", textsOf(numbered(20_000)).join("\n"));
    const cutter = createServer((client) => {
      const server = connect(serverPort(), "127.0.0.1");
      let room = 70_000;
      server.on("data", (bytes) => {
        if (room > 0) client[bytes.length < room ? "write" : "end"](bytes.subarray(0, room));
        room -= bytes.length;
      });
      client.pipe(server);
      for (const socket of [client, server]) socket.on("error", () => {});
      client.on("close", () => server.destroy());
    });
    await once(cutter.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void cutter.close());
    const source = await open("from", "cut.jsonl", {
      connection: { endpoint: `http://127.0.0.1:${cutter.address().port}` },
    });
    expect(textsOf(await take(source)).join()).toBe(textsOf(numbered(20_000)).join());
    expect(source.seen.outages[0].message).toBe(
      `cannot read s3://${s3.bucket}/cut.jsonl: its download was cut short`,
    );
    expect(source.seen.waiting).toBe(false);
  });

  test("a source waits out a server that has gone silent", async () => {
    await s3.put("silent.jsonl", "1\n");
    const { proxy, connection } = await proxied();
    const source = await open("from", "silent.jsonl", { connection: { ...connection, timeout: "2s" } });
    proxy.blackHole();
    const taken = take(source);
    await eventually(() => source.seen.waiting).toBe(true);
    proxy.restore();
    expect(textsOf(await taken)).toEqual(["1"]);
  });

  test("a run that fails to publish can try again, and a large one goes up in pieces", async () => {
    const { proxy, connection } = await proxied();
    const sink = await open("to", "large.jsonl", { connection, context: { extent: "whole" } });
    const texts = Array.from({ length: 9 }, () => `"${randomBytes(MEBIBYTE / 2).toString("hex")}"`);
    await write(
      sink,
      texts.map((text) => message(text)),
    );
    proxy.refuse();
    await expect(sink.publish()).rejects.toMatchObject({ code: "unavailable" });
    expect(await s3.keys("large")).toEqual([]);
    proxy.restore();
    await sink.publish();
    expect((await s3.send("HeadObject", { Key: "large.jsonl" })).ETag).toMatch(/-2"$/);
    expect(textsOf(await take(await open("from", "large.jsonl"))).join() === texts.join()).toBe(true);

    // It is read in several ranges, so it can change between two of them.
    const source = await open("from", "large.jsonl");
    await commitAll(await source.next(NEVER));
    await s3.put("large.jsonl", `${texts.toReversed().join("\n")}\n`);
    await expect(take(source)).rejects.toMatchObject({
      code: "would_lose_data",
      message: `cannot read s3://${s3.bucket}/large.jsonl: it changed while Weir read it. Run again`,
    });
  });

  test("a part whose answer is lost is not confirmed", async () => {
    const { proxy, connection } = await proxied();
    const sink = await open("to", "lost/", { connection: { ...connection, timeout: "2s" } });
    const delivery = deliveryOf(numbered(1));
    proxy.dropResponses();
    await expect(sink.write(delivery)).rejects.toMatchObject({ code: "unavailable" });
    expect(delivery.answers).toEqual([[]]);
  });

  test("an upload that fails is cancelled, and so is one's own that a killed run left a day ago", async () => {
    const unfinished = async () =>
      ((await s3.send("ListMultipartUploads", { Prefix: "left/" })).Uploads ?? [])
        .map(({ Key }) => Key)
        .sort();
    for (const Key of ["left/ours", "left/theirs"]) {
      const { UploadId } = await s3.send("CreateMultipartUpload", { Key });
      await s3.send("UploadPart", { Key, UploadId, PartNumber: 1, Body: "1" });
    }
    async function* failing() {
      yield Buffer.alloc(8 * MEBIBYTE + 1);
      throw new Error("no more");
    }
    await expect(bucket().put("left/failed", failing())).rejects.toThrow("no more");
    const isOwn = (key) => key === "left/ours";
    await cancelStale(bucket().link, "left/", isOwn);
    expect(await unfinished()).toEqual(["left/ours", "left/theirs"]);
    await cancelStale(bucket().link, "left/", isOwn, Date.now() + 25 * 3_600_000);
    expect([await unfinished(), await s3.keys("left/")]).toEqual([["left/theirs"], []]);
  });

  test.each(["from", "to"])(
    "%s: a wrong set-up is no outage, and its message has no secret",
    async (role) => {
      for (const [wrong, code, cause] of [
        [{ bucket: "no-such-bucket" }, "not_found", "there is no such bucket"],
        [
          { connection: { secret_access_key: "wrong" } },
          "authentication_failed",
          "the signature is refused. Check secret_access_key",
        ],
        [
          { connection: { access_key_id: "nobody" } },
          "authentication_failed",
          "the server does not know the access key",
        ],
      ]) {
        const error = await open(role, "a/b.jsonl", wrong).catch((failure) => failure);
        expect([error.code, error.message?.replace(/^cannot \w+ s3:\S+: /, "")]).toEqual([code, cause]);
      }
    },
  );

  test("without the right to write, nothing is confirmed or refused", async ({ skip }) => {
    if (!s3.reader) skip();
    const sink = await open("to", "denied/", { connection: s3.reader });
    const delivery = deliveryOf(numbered(1));
    await expect(sink.write(delivery)).rejects.toMatchObject({ code: "permission_denied" });
    expect(delivery.answers).toEqual([[]]);
  });

  test("a key without a last slash is not a prefix, and a look takes the newest objects", async () => {
    await s3.put("look/a.jsonl", "1\n2\n");
    await s3.put("look/b.jsonl", "3\n4\n");
    await expect(open("from", "look")).rejects.toThrow("end it with a slash");
    async function look(span) {
      const { side, endpoint, context } = wire(s3Transport, "from", {
        target: `//${s3.bucket}/look/`,
        connection: s3.connection,
      });
      const source = await side.look(endpoint, context, span);
      onTestFinished(() => source.close());
      await source.open();
      return textsOf(await take(source));
    }
    expect([await look({ last: 3 }), await look({ since: Date.now() + 60_000 })]).toEqual([
      ["3", "4", "1"],
      [],
    ]);
  });

  test("writers of one log overwrite nothing, and its readers agree on the order", async () => {
    const logs = [0, 1, 2].map(() => new ObjectLog(bucket(), "log/"));
    await Promise.all(logs.map((log, at) => log.append([Buffer.from(`${at}`), Buffer.from(`${at}0`)])));
    async function read(log) {
      const lines = [];
      for await (const some of log.readNew()) lines.push(...some.map(String));
      return lines;
    }
    const first = await read(logs[0]);
    expect([first.toSorted(), await read(logs[1])]).toEqual([["0", "00", "1", "10", "2", "20"], first]);
    await logs[2].append([Buffer.from("3")]);
    expect(await read(logs[0])).toEqual(["3"]);
    expect((await s3.keys("log/")).at(-1)).toBe("log/000000000004.jsonl");
    expect(String(await s3.get("log/000000000004.jsonl"))).toBe("3\n");
  });

  test.each(["dlq-a/", "dlq-b/*.csv.gz", "dlq-c/all.parquet"])(
    "dead letters at %s are replayed once",
    async (key) => {
      await lettersComeBack(`s3://${s3.bucket}/${key}`, { s3: s3.connection });
      expect(await s3.keys(key.slice(0, 6))).toContain(`${key.slice(0, 6)}.replayed/000000000001.jsonl`);
    },
  );

  describeKafka("from Kafka", () => {
    const stage = useKafka();

    test("neither an outage nor a kill leaves a gap in the parts, or half of one", async () => {
      const { proxy, connection } = await proxied();
      const name = uniqueName("lake");
      const records = (first) => [
        ...valid(300, first, (n) => ({ partition: n % 3 })),
        { value: `{"n":"${first}"}`, partition: 0 },
      ];
      const topic = await stage.topic({ partitions: 3, records: records(0) });
      const at = `s3://${s3.bucket}/${name}`;
      const from = { address: `kafka:${topic}`, session_timeout: "2s" };
      const entry = { name, contract: "numbers", from, to: `${at}/to/*.parquet`, dlq: `${at}/dlq/` };
      const options = {
        ...stage.project([{ entry }], { s3: { ...s3.connection, ...connection } }),
        env: { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: undefined },
      };
      async function stored(role, pick) {
        const parts = (await s3.keys(`${name}/${role}/`)).map(async (key) =>
          messagesIn(key, await s3.get(key)),
        );
        return sorted([
          ...new Set(textsOf((await Promise.all(parts)).flat()).map((text) => pick(JSON.parse(text)))),
        ]);
      }
      const numbers = () => stored("to", ({ n }) => n);

      const first = await startWeir([], options);
      await eventually(numbers).toEqual(range(300));
      proxy.refuse();
      await stage.java.produce(topic, records(300));
      expect((await first.reaches("waiting")).cause).toMatch(/^cannot write s3:/);
      proxy.restore();
      await eventually(numbers).toEqual(range(600));
      proxy.blackHole();
      await stage.java.produce(topic, records(600));
      await eventually(() => proxy.dropped.requests).toBeGreaterThan(0);
      expect(complaintsOf(await first.stop("SIGKILL"))).toEqual([]);
      expect(await numbers()).toEqual(range(600));

      proxy.restore();
      expect(await runWeir(["run", "--until-idle"], options)).toMatchObject({ status: 0 });
      expect(await numbers()).toEqual(range(900));
      expect(await stored("dlq", (letter) => Number(JSON.parse(letter.original_payload).n))).toEqual([
        0, 300, 600,
      ]);
    });
  });

  test("docs/s3.md can be followed", async () => {
    const { endpoint, access_key_id, secret_access_key } = s3.connection;
    const env = {
      ...S3_ENVIRONMENT,
      S3_ENDPOINT: endpoint,
      S3_KEY_ID: access_key_id,
      S3_SECRET: secret_access_key,
    };
    await follow("docs/s3.md", { env, edit: (code) => code.replaceAll("s3://lake/", `s3://${s3.bucket}/`) });
  });
});

test.each([
  ["//KEY:se/cret@bucket/a", "s3://bucket/a", "credentials go in the s3 section"],
  ["bucket/a", "s3:bucket/a", "the form is s3://BUCKET/KEY"],
  ["//localhost:9000/bucket/a", "s3://localhost:9000/bucket/a", "A server's URL goes in s3.endpoint"],
  ["//bucket/a@b.csv", "s3://bucket/a@b.csv", undefined],
])("the address s3:%s is shown as %s", (target, shown, cause) => {
  expect(s3Transport.printable(target)).toBe(shown);
  expect(s3Transport.source.refusal({ target })).toEqual(cause && expect.stringContaining(cause));
});
