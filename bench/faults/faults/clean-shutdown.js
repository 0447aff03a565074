/** Sends SIGTERM to the only replica in mid-write, and starts it again. */
export const cleanShutdown = {
  name: "clean-shutdown",
  routes: ["kafka", "exactly-once", "rabbitmq", "kafka-rabbitmq", "rabbitmq-kafka"],
  shortRoutes: [],
  replicas: 1,
  clean: true,
  size: ({ short }) => ({ rounds: short ? 2 : 4 }),

  async strike(trial) {
    const { fleet, size } = trial;
    for (let round = 0; round < size.rounds; round++) {
      await trial.midWrite();
      await fleet.stop();
      fleet.spawn();
      await trial.recover();
    }
    return { did: `${size.rounds} stops` };
  },
};
