import { expect, test } from "vitest";
import { uniqueName } from "../services/shared-kafka.js";
import { eventually } from "../transport/stand-in-route.js";
import { runWeir } from "../weir.js";
import { complaintsOf, range, valid } from "./stage.js";

const requestsIn = ({ stdout }) => stdout.split("To request:\n")[1]?.trim().split(/\n\s*/) ?? [];

export function doctorSuite(stage) {
  const asLimited = () => ({
    brokers: stage.cluster.sasl,
    sasl: { mechanism: "scram-sha-256", ...stage.cluster.users.limited },
  });

  const apply = async (request) => expect(await stage.java.runTool(...request.split(" ")), request).toBe(0);

  test("prints requests that Kafka's own tools take, after which the route runs", async () => {
    const old = uniqueName("old");
    const route = await stage.route(
      { from: { records: valid(3) }, dlq: { config: { "cleanup.policy": "compact" } } },
      { delivery: "exactly-once", start: `group:${old}` },
    );
    await Promise.all([
      stage.java.deleteTopic(route.to),
      stage.java.setGroupOffsets(old, { [route.from]: { 0: "1" } }),
    ]);
    const project = stage.project([route], { kafka: asLimited() });

    const first = await runWeir(["doctor"], project);
    const allow = "kafka-acls.sh --add --allow-principal User:limited --operation";
    expect(requestsIn(first)).toEqual([
      `${allow} Read --operation DescribeConfigs --topic ${route.from}`,
      `${allow} Read --group ${route.group}`,
      `${allow} Write --transactional-id ${route.group}/ --resource-pattern-type prefixed`,
      `${allow} Describe --group ${old}`,
      `${allow} Write --operation DescribeConfigs --topic ${route.to}`,
      `${allow} Write --operation DescribeConfigs --topic ${route.dlq}`,
    ]);
    expect(first.status).toBe(2);
    await Promise.all(requestsIn(first).map(apply));

    // Kafka tells nothing of a topic to a user without a permission on it.
    const second = await runWeir(["doctor"], project);
    expect(requestsIn(second)).toEqual([
      `kafka-topics.sh --create --topic ${route.to}`,
      `kafka-configs.sh --alter --topic ${route.dlq} --add-config cleanup.policy=delete`,
    ]);
    await Promise.all(requestsIn(second).map(apply));

    const third = await runWeir(["doctor"], project);
    expect(third.stderr).toBe("7 checks: 0 failed, 0 warnings\n");
    expect(await stage.java.committedOffsets(route.group)).toEqual({});
    expect(await stage.java.groupMembers(route.group)).toEqual([]);
    expect(await stage.java.endOffsets(route.to)).toEqual(["0"]);

    expect(complaintsOf(await runWeir(["run", "--until-idle"], project))).toEqual([]);
    await eventually(() => stage.numbersIn(route.to)).toEqual(range(2, 1));
  });

  test("asks for Create where the route creates a topic, and creates nothing itself", async () => {
    const route = await stage.route();
    const topic = `${route.name}.new`;
    route.entry.to = { address: `kafka:${topic}`, create: true };
    await stage.java.createAcls([{ user: "limited", resource: "topic", name: topic, operations: ["write"] }]);
    expect(requestsIn(await runWeir(["doctor"], stage.project([route], { kafka: asLimited() })))).toContain(
      `kafka-acls.sh --add --allow-principal User:limited --operation Write --operation DescribeConfigs --operation Create --topic ${topic}`,
    );
    expect((await runWeir(["doctor"], stage.project([route]))).stdout).toContain(
      `ok       to    may create the topic ${topic}\n`,
    );
    expect(await stage.java.listTopics()).not.toContain(topic);
  });

  test("warns of what a sink's settings would do to messages", async () => {
    const config = {
      "cleanup.policy": "compact",
      "message.timestamp.type": "LogAppendTime",
      "max.message.bytes": 1000,
    };
    const route = await stage.route({ from: { config: { "max.message.bytes": 5000 } }, to: { config } });
    const { stdout, status } = await runWeir(["doctor"], stage.project([route]));
    expect(stdout.split("\n").filter((line) => line.startsWith("  warning"))).toEqual([
      `  warning  to    ${route.to} is compacted, so a message without a key is dead-lettered`,
      `  warning  to    ${route.to} replaces each timestamp with its own`,
      "  warning  to    the source takes 5000 bytes, and messages over 1000 are dead-lettered",
    ]);
    expect(status).toBe(0);
  });
}
