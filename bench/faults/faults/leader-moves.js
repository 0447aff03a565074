const COORDINATORS = { group: "__consumer_offsets", transactions: "__transaction_state" };

/** Moves the leaders of the route's three topics among three brokers, and its coordinators too. */
export const leaderMoves = {
  name: "leader-moves",
  routes: ["kafka", "exactly-once"],
  shortRoutes: ["exactly-once"],
  replicas: 2,
  kafkaBrokers: 3,
  size: ({ short }) => ({ rounds: short ? 1 : 3, lanes: 3 }),

  async strike(trial) {
    const { from, to, dlq, route, size } = trial;
    const { client } = from.system;
    const topics = [from.topic, to.topic, dlq.topic, COORDINATORS.group];
    if (route.exactlyOnce) topics.push(COORDINATORS.transactions);
    let moves = 0;
    for (let round = 0; round < size.rounds; round++) {
      for (const topic of topics) {
        const before = await client.leaders(topic);
        await trial.midWrite();
        const after = await Promise.all(before.map((_, partition) => client.moveLeader(topic, partition)));
        if (after.some((leader, at) => leader === before[at]))
          throw new Error(`a leader of ${topic} did not move`);
        moves += after.length;
        await trial.recover();
      }
    }
    return { did: `${moves} moves` };
  },
};
