/** Replaces each replica as a Deployment does: the new one starts, and then the old one gets SIGTERM. */
export const rollingRestart = {
  name: "rolling-restart",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["kafka"],
  replicas: 2,
  clean: true,
  size: ({ short }) => ({ replacements: short ? 2 : 4 }),

  async strike(trial) {
    const { fleet, size } = trial;
    for (let replaced = 0; replaced < size.replacements; replaced++) {
      await fleet.start();
      await trial.midWrite();
      await trial.recover(fleet.replicas[0].stop().then(() => trial.caughtUp()));
    }
    return { did: `${size.replacements} replicas replaced` };
  },
};
