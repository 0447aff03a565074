/** Scales from one replica to four and back. The changes come at random moments, so that rebalances overlap. */
export const joinAndLeave = {
  name: "join-and-leave",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["exactly-once"],
  replicas: 1,
  addsReplicas: true,
  clean: true,
  size: ({ short }) => ({ rounds: short ? 1 : 2, joining: short ? 2 : 3 }),

  async strike(trial) {
    const { fleet, random, size } = trial;
    const isWorking = async (replica) => (await replica.metric("weir_messages_total")) > 0;
    for (let round = 0; round < size.rounds; round++) {
      for (let joined = 0; joined < size.joining; joined++) {
        await trial.randomPause(700);
        fleet.spawn();
      }
      await fleet.running();
      for (const replica of fleet.replicas)
        await trial.until("each replica has a share", () => isWorking(replica));

      const leaving = [];
      while (fleet.replicas.length > 1) {
        await trial.randomPause(700);
        leaving.push(random.pick(fleet.replicas).stop().catch(trial.fail));
      }
      await trial.recover(Promise.all(leaving).then(() => trial.caughtUp()));
    }
    return { did: `${size.rounds * size.joining} joined and left` };
  },
};
