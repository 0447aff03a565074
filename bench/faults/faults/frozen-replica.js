/** Stops a replica in mid-write, lets another take over, and wakes the first with its old work still in hand. */
export const frozenReplica = {
  name: "frozen-replica",
  routes: ["kafka", "exactly-once", "rabbitmq"],
  shortRoutes: ["exactly-once"],
  replicas: 1,
  impatient: true,
  interruptsWork: true,
  size: ({ short }) => ({ rounds: short ? 1 : 3 }),

  async strike(trial) {
    const { fleet, size } = trial;
    const [sleeper] = fleet.replicas;
    const handled = () => sleeper.metric("weir_messages_total");
    for (let round = 0; round < size.rounds; round++) {
      await trial.midWrite();
      sleeper.signal("SIGSTOP");
      const replacement = fleet.spawn();
      await trial.recover();
      await trial.until(
        "the broker has given the frozen replica up",
        async () => (await trial.from.readers()) === 1,
      );
      sleeper.signal("SIGCONT");

      const before = await handled();
      await trial.until("the woken replica has joined again", async () => (await trial.from.readers()) === 2);
      await trial.until("the woken replica works", async () => (await handled()) > before);
      await trial.caughtUp();
      await replacement.stop();
      await trial.caughtUp();
    }
    return { did: `${size.rounds} × frozen, replaced and woken` };
  },
};
