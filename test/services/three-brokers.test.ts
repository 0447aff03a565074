import { expect, onTestFinished, test } from "vitest";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { startKafkaCluster } from "./kafka.js";
import { describeKcat, kcat } from "./kcat.js";

describeKcat("a cluster of three behind proxies", () => {
  test("moves a leader, and serves with the old one stopped", async () => {
    const cluster = await startKafkaCluster({ brokers: 3, proxied: true, rack: true });
    onTestFinished(cluster.stop);
    const java = await kafkaClient(cluster.direct);
    onTestFinished(java.close);
    const write = (value) => java.produce("orders", [{ value }], { transaction: "commit" });

    await java.createTopic("orders");
    await write("a");
    const [first] = await java.leaders("orders");
    expect(await java.moveLeader("orders", 0)).not.toBe(first);
    await cluster.brokers[first].stop();
    await write("b");
    expect(await java.endOffsets("orders")).toEqual(["4"]);

    expect(await kcat(["-C", "-b", cluster.bootstrap, "-t", "orders", "-e", "-q"])).toBe("a\nb\n");
    for (const { proxy } of cluster.brokers) proxy.refuse();
    await expect(kcat(["-L", "-b", cluster.bootstrap, "-m", "1"])).rejects.toThrow("transport failure");
  });
});
