const BACKLOG = 10_000;

/** RabbitMQ stops reading from every connection that publishes, for longer than Weir's time-outs. */
export const memoryAlarm = {
  name: "memory-alarm",
  routes: ["rabbitmq", "kafka-rabbitmq"],
  shortRoutes: ["kafka-rabbitmq"],
  replicas: 1,
  impatient: true,
  size: ({ short }) => ({ seconds: short ? 1 : 7 }),

  async strike(trial) {
    const { node } = trial.to.system;
    // The alarm blocks the suite's publisher too, so Weir needs work that is already there.
    if (trial.from.system === trial.to.system) await trial.traffic.burst(BACKLOG);
    await trial.bite(node.raiseMemoryAlarm);
    await trial.pause(trial.size.seconds * 1000);
    await node.clearMemoryAlarm();
    await trial.recover();
    return { did: `blocked for ${trial.size.seconds} s` };
  },
};
