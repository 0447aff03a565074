/** In mid-write: closes every connection; closes them and refuses new ones; and lets them go silent. */
export const cutConnections = {
  name: "cut-connections",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["kafka"],
  replicas: 2,
  impatient: true,
  size: ({ short }) =>
    short ? { cuts: 2, outages: ["refuse"] } : { cuts: 8, outages: ["refuse", "blackHole"] },

  async strike(trial) {
    const { proxies, size } = trial;
    for (let cut = 0; cut < size.cuts; cut++) {
      await trial.midWrite();
      // Every other cut comes a little later, to meet the dead letters and the commit.
      if (cut % 2 === 1) await trial.randomPause(120);
      for (const proxy of proxies) proxy.cut();
      await trial.recover();
    }
    for (const outage of size.outages) {
      await trial.bite(async () => {
        await trial.midWrite();
        for (const proxy of proxies) proxy[outage]();
      });
      await trial.pause(1000);
      for (const proxy of proxies) proxy.restore();
      await trial.recover();
    }
    return { did: `${size.cuts} cuts, ${size.outages.length} × unreachable` };
  },
};
