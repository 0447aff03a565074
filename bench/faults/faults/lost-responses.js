/** A write reaches the broker and its answer does not come back, so Weir cannot know whether it was stored. */
export const lostResponses = {
  name: "lost-responses",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["exactly-once"],
  replicas: 1,
  impatient: true,
  size: ({ short }) => ({ brief: short ? 1 : 6 }),

  async strike(trial) {
    const { proxies, size } = trial;
    const swallowed = () => proxies.reduce((sum, { dropped }) => sum + dropped.responses, 0);
    const lose = async (laterMs = 0) => {
      await trial.midWrite();
      if (laterMs > 0) await trial.randomPause(laterMs);
      const before = swallowed();
      for (const proxy of proxies) proxy.dropResponses();
      await trial.until("an answer is lost", () => swallowed() > before);
    };
    const mend = () => {
      for (const proxy of proxies) proxy.restore();
      return trial.recover();
    };

    // Once until Weir's own time-outs fire. The rest end sooner, and meet the later steps of a batch too.
    await trial.bite(lose);
    await mend();
    for (let round = 0; round < size.brief; round++) {
      await lose(120);
      await mend();
    }
    return { did: `${size.brief + 1} × answers lost` };
  },
};
