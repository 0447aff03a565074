const MAIN_ROUTES = ["kafka", "exactly-once", "rabbitmq"];
const ONE_IN = 8;

/** Kills a working replica at a random moment, and replaces it. */
export const sigkill = {
  name: "sigkill",
  routes: [...MAIN_ROUTES, "kafka-rabbitmq", "rabbitmq-kafka", "kafka-http", "kafka-file", "listen-kafka"],
  shortRoutes: MAIN_ROUTES,
  replicas: 2,
  impatient: true,
  interruptsWork: true,
  size({ short, route }) {
    if (short) return { kills: route.from.partitioned ? 2 : 6 };
    if (!MAIN_ROUTES.includes(route.name)) return { kills: route.from.partitioned ? 3 : 8 };
    return route.from.partitioned ? { kills: 50, leastMessages: 1_000_000, perSecond: 6000 } : { kills: 20 };
  },

  async strike(trial) {
    const { fleet, random, size } = trial;
    let whileStarting = 0;
    for (let kill = 0; kill < size.kills; kill++) {
      await fleet.running();
      await trial.randomPause(500);
      await random.pick(fleet.replicas).kill();
      const replacement = fleet.spawn();
      if (random.below(ONE_IN) === 0) {
        await trial.randomPause(2000);
        await replacement.kill();
        fleet.spawn();
        whileStarting++;
      }
      await trial.recover();
    }
    return {
      did: `${size.kills} kills${whileStarting > 0 ? `, and ${whileStarting} of a replacement as it started` : ""}`,
    };
  },
};
