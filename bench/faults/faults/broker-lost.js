/** One of three brokers is killed as Weir writes to it. The route must go on without it, and then with it. */
export const brokerLost = {
  name: "broker-lost",
  routes: ["kafka", "exactly-once"],
  shortRoutes: [],
  replicas: 2,
  kafkaBrokers: 3,
  size: () => ({}),

  async strike(trial) {
    const { topic, system } = trial.to;
    const { client, cluster } = system;
    const broker = cluster.brokers[trial.random.pick(await client.leaders(topic))];
    await trial.bite(() => trial.midWrite([broker.proxy]).then(broker.kill));
    await trial.recover();

    await broker.start();
    const isInSync = async () => (await client.inSyncReplicas(topic)).every((ids) => ids.includes(broker.id));
    await trial.until("the broker is in sync again", isInSync);
    await trial.caughtUp();
    return { did: "1 of 3 killed" };
  },
};
