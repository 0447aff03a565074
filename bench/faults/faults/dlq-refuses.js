/** The dead-letter topic loses its write permission for a while, or the queue is full. The route must wait. */
export const dlqRefuses = {
  name: "dlq-refuses",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["kafka"],
  replicas: 1,
  size: ({ short }) => ({ seconds: short ? 1 : 4 }),

  async strike(trial) {
    const { dlq, size } = trial;
    await trial.bite(dlq.refuse, "dlq");
    const hasMovedOn = trial.from.mark(1);
    await trial.pause(size.seconds * 1000);
    if (await hasMovedOn()) throw new Error("the route went on although it could store no dead letter");
    await dlq.accept();
    await trial.recover();
    return { did: `refused for ${size.seconds} s` };
  },
};
