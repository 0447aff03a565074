// Tests of signing in, TLS, permissions and `weir doctor`. Call this inside a `describe`.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { rabbitmqExchange, rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { freePorts } from "../services/free-port.js";
import { rabbitmqClient, uniqueName } from "./rabbitmq-client.js";
import { message, numbered, openPort, take, wire, write } from "./stand-in-route.js";

const PASSWORD = "s3cret/é@#%";

function diagnose(transport, role, place) {
  const { side, endpoint, context } = wire(transport, role, place);
  return side.diagnose(endpoint, context);
}

/** `broker()` gives a node from `startRabbitmqNode({ tls: true })`. */
export function accessTests(broker) {
  const client = () => rabbitmqClient(broker().url);
  const plain = () => `amqp://127.0.0.1:${broker().ports.amqp}`;
  const secure = () => `amqps://127.0.0.1:${broker().ports.tls}`;
  const permit = (user, { configure = "^$", write = "^$", read = "^$" }) =>
    broker().api("PUT", `permissions/%2F/${user}`, { configure, write, read });

  async function createUser(permissions, user = uniqueName("user")) {
    await broker().api("PUT", `users/${user}`, { password: PASSWORD, tags: "" });
    await permit(user, permissions);
    return { user, connection: { url: plain().replace("//", `//${user}:${encodeURIComponent(PASSWORD)}@`) } };
  }

  async function failureOf(role, target, connection, transport = rabbitmqQueue) {
    const { code, message } = await openPort(transport, role, { target, connection }).then(
      () => ({ code: "none" }),
      (error) => error,
    );
    return `${code}: ${message}`;
  }

  async function expectToCarry(connection) {
    const target = await client().createQueue();
    expect(await write(await openPort(rabbitmqQueue, "to", { target, connection }), numbered(1))).toEqual([
      "confirmed",
    ]);
    expect(await take(await openPort(rabbitmqQueue, "from", { target, connection }), 1)).toHaveLength(1);
  }

  describe("signing in", () => {
    test("needs no more than reading the source and writing to the default exchange", async () => {
      const { connection } = await createUser({ read: "^queue-", write: "^amq\\.default$" });
      await expectToCarry(connection);
    });

    test("needs no permission on a queue that it only writes to", async () => {
      const { connection } = await createUser({ write: "^amq\\.default$" });
      const sink = await openPort(rabbitmqQueue, "to", { target: await client().createQueue(), connection });
      expect(await write(sink, numbered(1))).toEqual(["confirmed"]);
    });

    test("takes the password from a file", async () => {
      const { user } = await createUser({ read: ".*", write: ".*" });
      const folder = mkdtempSync(join(tmpdir(), "weir-"));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      writeFileSync(join(folder, "password"), `${PASSWORD}\n`);
      await expectToCarry({ url: plain(), username: user, password_file: join(folder, "password") });
    });

    test("a wrong password is named, and not shown", async () => {
      expect(await failureOf("from", "q", { url: plain().replace("//", "//guest:s3cret@") })).toBe(
        `authentication_failed: RabbitMQ at ${plain()} refused the sign-in of user "guest"`,
      );
    });

    test("a missing virtual host is named", async () => {
      expect(await failureOf("to", "q", { url: `${plain()}/shop` })).toMatch(
        `permission_denied: RabbitMQ at ${plain()}/shop refused the virtual host "shop": it does not exist`,
      );
    });

    test("a broker that is down is worth waiting for", async () => {
      const [port] = await freePorts(1);
      expect(await failureOf("to", "q", { url: `amqp://guest:s3cret@127.0.0.1:${port}` })).toBe(
        `unavailable: cannot reach RabbitMQ at amqp://127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`,
      );
    });
  });

  describe("TLS", () => {
    const presenting = ({ cert, key }) => ({
      ca_file: broker().certificates.ca,
      cert_file: cert,
      key_file: key,
    });

    test("carries messages", () =>
      expectToCarry({ url: secure(), tls: { ca_file: broker().certificates.ca } }));

    test("signs in with a client certificate", async () => {
      await createUser({ read: ".*", write: ".*" }, "weir");
      await expectToCarry({
        url: secure(),
        mechanism: "external",
        tls: presenting(broker().certificates.client),
      });
    });

    test.each([
      ["an unknown authority", ({ wrongCa }) => ({ ca_file: wrongCa }), /certificate/],
      ["another name", ({ ca }) => ({ ca_file: ca, server_name: "example.com" }), /does not match/],
      ["a stranger's client certificate", ({ stranger }) => presenting(stranger), /alert unknown ca$/],
    ])("%s is named in one line", async (_name, tlsOf, cause) => {
      const failure = await failureOf("from", "q", { url: secure(), tls: tlsOf(broker().certificates) });
      expect(failure).toMatch(`authentication_failed: TLS with RabbitMQ at ${secure()} failed: `);
      expect(failure).toMatch(cause);
      expect(failure).not.toContain("\n");
    });
  });

  describe("permissions", () => {
    test("each missing one is named at start, before any message", async () => {
      const [queue, exchange] = [await client().createQueue(), await client().createExchange()];
      const { user, connection } = await createUser({ configure: ".*" });
      const refused = (what) =>
        `permission_denied: RabbitMQ at ${plain()}: ${what} in vhost '/' refused for user '${user}'`;
      expect(await failureOf("from", queue, connection)).toBe(refused(`read access to queue '${queue}'`));
      expect(await failureOf("dlq", queue, connection)).toBe(
        refused("write access to exchange 'amq.default'"),
      );
      expect(await failureOf("to", exchange, connection, rabbitmqExchange)).toBe(
        refused(`write access to exchange '${exchange}'`),
      );
    });

    test("a routing key that the user may not write is not blamed on the message", async () => {
      const [queue, exchange] = [await client().createQueue(), await client().createExchange("topic")];
      await client().bind(queue, exchange, "#");
      const { user, connection } = await createUser({ write: ".*" });
      await broker().api("PUT", `topic-permissions/%2F/${user}`, { exchange, write: "^eu$", read: "" });
      const sink = await openPort(rabbitmqExchange, "to", { target: exchange, connection });
      expect(await write(sink, [message("{}", { key: "eu" })])).toEqual(["confirmed"]);
      const failure = await write(sink, [message("{}", { key: "ada" })]).catch((error) => error);
      expect(failure).toMatchObject({
        code: "permission_denied",
        message: expect.stringContaining(exchange),
      });
      expect(failure.message).not.toContain("'ada'");
    });
  });

  describe("the doctor", () => {
    const summary = (found) =>
      found.map(({ status, request }) => (request ? `${status}: ${request}` : status));

    test("finds all well, and neither consumes nor writes", async () => {
      const [queue, exchange] = [
        await client().createQueue("quorum"),
        await client().createExchange("fanout"),
      ];
      await client().bind(queue, exchange, "");
      await client().put(queue, ["waiting"]);
      const connection = { url: broker().url };
      expect(await diagnose(rabbitmqQueue, "from", { target: queue, connection })).toEqual([
        {
          status: "ok",
          message: expect.stringMatching(`^signed in to RabbitMQ 4.\\S+ at ${plain()} as user "guest"$`),
        },
        { status: "ok", message: `queue "${queue}" exists` },
        { status: "ok", message: `may read queue "${queue}"` },
        {
          status: "warning",
          message: expect.stringContaining("delivery limit"),
          request: expect.stringContaining("delivery-limit -1"),
        },
      ]);
      for (const [transport, role, target] of [
        [rabbitmqQueue, "to", queue],
        [rabbitmqExchange, "to", exchange],
        [rabbitmqExchange, "from", exchange],
      ]) {
        expect(summary(await diagnose(transport, role, { target, connection }))).toEqual(["ok", "ok", "ok"]);
      }
      expect((await client().drain(queue)).map(({ fields }) => fields.redelivered)).toEqual([false]);
    });

    test("says which permissions to ask for", async () => {
      const [queue, exchange] = [await client().createQueue(), await client().createExchange()];
      const { user, connection } = await createUser({ configure: "^(queue|exchange)-" });
      const requests = async (transport, role, target) =>
        (await diagnose(transport, role, { target, connection })).flatMap(({ request }) => request ?? []);
      const asking = (what) => [`permission for user "${user}" to ${what} in virtual host "/"`];
      expect(await requests(rabbitmqQueue, "from", queue)).toEqual(asking(`read "${queue}"`));
      expect(await requests(rabbitmqQueue, "to", queue)).toEqual(asking('write "amq.default"'));
      expect(await requests(rabbitmqExchange, "to", exchange)).toEqual(asking(`write "${exchange}"`));
      expect(await requests(rabbitmqExchange, "from", exchange)).toEqual(
        asking(`read "${exchange}", and to configure, write and read "weir.test.tap.*"`),
      );
    });

    test("asks for a missing queue, and declares none", async () => {
      const place = { target: client().queueName(), connection: { url: broker().url } };
      expect(summary(await diagnose(rabbitmqQueue, "from", place))).toEqual([
        "ok",
        `failed: a durable queue "${place.target}" in virtual host "/"`,
      ]);
      const declaring = { ...place, sinkOptions: { declare: "quorum" } };
      expect(summary(await diagnose(rabbitmqQueue, "dlq", declaring))).toEqual(["ok", "ok", "warning"]);
      await expect(client().stateOf(place.target)).rejects.toMatchObject({ code: 404 });
    });

    test("reports a refused sign-in instead of throwing", async () => {
      const connection = { url: plain(), password: "s3cret" };
      expect(await diagnose(rabbitmqQueue, "to", { target: "q", connection })).toEqual([
        { status: "failed", message: `RabbitMQ at ${plain()} refused the sign-in of user "guest"` },
      ]);
    });
  });
}
