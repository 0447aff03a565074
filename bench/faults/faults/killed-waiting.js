/** Kills the replica while it holds messages that its sink has not taken. Only the source still has them. */
export const killedWaiting = {
  name: "killed-waiting",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["kafka"],
  replicas: 1,
  impatient: true,
  size: () => ({}),

  async strike(trial) {
    const { fleet, to } = trial;
    await trial.bite(to.refuse, "to");
    // Time for an acknowledgement that was wrongly sent to reach the source.
    await trial.pause(500);
    await fleet.kill();
    await to.accept();
    fleet.spawn();
    await trial.recover();
  },
};
