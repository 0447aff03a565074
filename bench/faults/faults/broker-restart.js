/** The only broker is killed in mid-write and started again, and then shut down and started again. */
export const brokerRestart = {
  name: "broker-restart",
  routes: ["kafka", "exactly-once", "rabbitmq", "kafka-rabbitmq"],
  shortRoutes: ["rabbitmq"],
  replicas: 2,
  killsBroker: true,
  size: ({ short }) => ({ endings: short ? ["kill"] : ["kill", "shutDown"] }),

  async strike(trial) {
    const { cluster, node, proxies } = trial.to.system;
    const broker = node ?? { ...cluster.brokers[0], shutDown: cluster.brokers[0].stop };
    for (const ending of trial.size.endings) {
      await trial.bite(() => trial.midWrite(proxies).then(broker[ending]));
      await broker.start();
      await trial.recover();
    }
    return { did: trial.size.endings.length > 1 ? "killed once, shut down once" : "killed once" };
  },
};
