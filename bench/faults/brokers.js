import { startJvm } from "../../test/kafka-client/jvm.js";
import { kafkaClient } from "../../test/kafka-client/kafka-client.js";
import { startKafkaCluster } from "../../test/services/kafka.js";
import { startProxy } from "../../test/services/proxy.js";
import { startRabbitmqNode } from "../../test/services/rabbitmq.js";
import { rabbitmqClient } from "../../test/transport/rabbitmq-client.js";

/** So that an ACL can take a permission away. Three nodes could not elect a controller with it. */
const WITH_ACLS = {
  "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
  "allow.everyone.if.no.acl.found": true,
};
/** How long the controller takes to notice a dead broker: 9 s by default. */
const QUICK_FAILOVER = { "broker.session.timeout.ms": 4000 };

/** Private brokers, each started when a trial first needs it. Weir reaches them through `proxies`, the suite directly. */
export class Brokers {
  #started = new Map();

  kafka(size = 1) {
    return this.#once(`kafka ${size}`, async () => {
      const properties = { ...QUICK_FAILOVER, ...(size === 1 && WITH_ACLS) };
      const cluster = await startKafkaCluster({ brokers: size, proxied: true, properties });
      // The second is for a producer that outlives a call.
      const [client, jvm] = await Promise.all([kafkaClient(cluster.direct), startJvm([cluster.direct])]);
      const stop = () => Promise.all([client.close(), jvm.close(), cluster.stop()]);
      return { cluster, client, jvm, proxies: cluster.brokers.map(({ proxy }) => proxy), stop };
    });
  }

  rabbitmq() {
    return this.#once("rabbitmq", async () => {
      const node = await startRabbitmqNode();
      const proxy = await startProxy(node.ports.amqp);
      const stop = () => Promise.all([proxy.stop(), node.stop()]);
      return { node, client: rabbitmqClient(node.url), proxies: [proxy], stop };
    });
  }

  /** They start afresh when next asked for. */
  async stop() {
    const started = await Promise.allSettled(this.#started.values());
    this.#started.clear();
    await Promise.all(started.map(({ value }) => value?.stop()));
  }

  #once(name, start) {
    if (!this.#started.has(name)) this.#started.set(name, start());
    return this.#started.get(name);
  }
}
