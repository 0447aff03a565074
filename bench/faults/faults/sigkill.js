const MAIN_ROUTES = ["kafka", "exactly-once", "rabbitmq"];
const ONE_IN = 8;

/** Kills one of two working replicas at a random moment, and replaces it. */
export const sigkill = {
  name: "sigkill",
  routes: [...MAIN_ROUTES, "kafka-rabbitmq", "rabbitmq-kafka", "kafka-http", "kafka-file", "listen-kafka"],
  shortRoutes: MAIN_ROUTES,
  replicas: 2,
  impatient: true,
  interruptsWork: true,
  size({ short, route }) {
    if (short || !MAIN_ROUTES.includes(route.name)) return { kills: route.from.partitioned ? 3 : 8 };
    return { kills: 50, leastMessages: route.from.partitioned ? 1_000_000 : 0 };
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
