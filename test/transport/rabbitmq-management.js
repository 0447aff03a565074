// Tests of what Weir learns from the management API. Call this inside a `describe`.

import { expect, onTestFinished, test } from "vitest";
import { listDeadLetters } from "../../src/repair/list.js";
import { rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { quoted, stage } from "../repair/stage.js";
import { rabbitmqClient, uniqueName } from "./rabbitmq-client.js";
import { eventually, openPort, wire } from "./stand-in-route.js";

/** `broker()` gives a node from `startRabbitmqNode`. */
export function managementTests(broker) {
  const client = () => rabbitmqClient(broker().url);
  const connection = (user = "") => ({
    url: broker().url,
    management_url: `http://${user}127.0.0.1:${broker().ports.management}`,
  });

  async function deadLetters(name, options, rabbitmq = connection()) {
    const { run, queue } = stage({ rabbitmq, route: { dlq: { address: `rabbitmq:${name}`, ...options } } });
    await run(quoted(5));
    const read = await queue();
    return async () => (await listDeadLetters(read)).dead_letters.length;
  }

  async function setLimit(queue, limit) {
    const policy = { pattern: `^${queue}$`, definition: { "delivery-limit": limit }, "apply-to": "queues" };
    await broker().api("PUT", `policies/%2F/${queue}`, policy);
  }

  async function thirtyTimes(list) {
    const counts = [];
    while (counts.length < 30) counts.push(await list());
    return counts;
  }

  test("a quorum dead-letter queue that Weir declared can be listed 30 times", async () => {
    const queue = uniqueName("dead/letters #");
    expect(await thirtyTimes(await deadLetters(queue, { declare: "quorum" }))).toEqual(Array(30).fill(5));
    await eventually(() => client().stateOf(queue)).toMatchObject({ messageCount: 5 });
  });

  test("one with the default limit would lose its messages, so it is refused until a policy lifts that", async () => {
    const misled = await deadLetters(
      await client().createQueue("quorum"),
      { delivery_limit: "none" },
      { url: broker().url },
    );
    expect((await thirtyTimes(misled)).at(-1)).toBe(0);

    const queue = await client().createQueue("quorum");
    const list = await deadLetters(queue, { delivery_limit: "none" });
    await expect(list()).rejects.toThrow(/delivery limit of 20.* Set delivery-limit to -1/);
    await setLimit(queue, -1);
    expect(await thirtyTimes(list)).toEqual(Array(30).fill(5));
  });

  test("a limit that a policy set a moment ago is seen", async () => {
    const queue = uniqueName("queue");
    const list = await deadLetters(queue, { declare: "quorum" });
    expect(await list()).toBe(5);
    await setLimit(queue, 3);
    await expect(list()).rejects.toThrow("delivery limit of 3");
  });

  test("a classic queue is read, unless the look would delete it", async () => {
    expect(await (await deadLetters(await client().createQueue()))()).toBe(5);
    const queue = uniqueName("queue");
    await client().use((channel) => channel.assertQueue(queue, { autoDelete: true }));
    await expect((await deadLetters(queue))()).rejects.toThrow("auto-delete");
  });

  test("a sign-in that the API refuses stops the look, and its password is not shown", async () => {
    const list = await deadLetters(await client().createQueue(), {}, connection("guest:wrong-word@"));
    const { message } = await list().catch((error) => error);
    expect(message).toContain("refused the sign-in");
    expect(message).not.toContain("wrong-word");
  });

  test("a user who may only read the queue can list it", async () => {
    const [user, queue] = [uniqueName("user"), await client().createQueue()];
    await deadLetters(queue);
    await broker().api("PUT", `users/${user}`, { password: "p", tags: "management" });
    await broker().api("PUT", `permissions/%2F/${user}`, {
      configure: "^$",
      write: "^$",
      read: `^${queue}$`,
    });
    onTestFinished(() => broker().api("DELETE", `users/${user}`));
    const rabbitmq = { ...connection(), username: user, password: "p" };
    const read = await stage({ rabbitmq, route: { dlq: `rabbitmq:${queue}` } }).queue();
    expect((await listDeadLetters(read)).total).toBe(5);
  });

  test("doctor and a starting route warn of a source that a crash loop could empty", async () => {
    const lastLine = async (role, target) => {
      const { side, endpoint, context } = wire(rabbitmqQueue, role, { target, connection: connection() });
      return (await side.diagnose(endpoint, context)).at(-1);
    };
    const limited = await client().createQueue("quorum");
    const warning = expect.stringContaining("has a delivery limit of 20 and no dead-letter exchange");
    expect(await lastLine("from", limited)).toMatchObject({ status: "warning", message: warning });
    expect(await lastLine("dlq", limited)).toMatchObject({
      status: "warning",
      message: expect.stringContaining("will not read"),
    });
    for (const settings of [{ "x-delivery-limit": -1 }, { "x-dead-letter-exchange": "" }])
      expect(await lastLine("from", await client().createQueue("quorum", settings))).toMatchObject({
        status: "ok",
      });

    const source = await openPort(rabbitmqQueue, "from", { target: limited, connection: connection() });
    await eventually(() => source.seen.warnings).toEqual([warning]);
  });
}
