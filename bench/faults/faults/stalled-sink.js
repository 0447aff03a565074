/** More than Weir may hold, so that a route without back-pressure cannot pass. */
const BACKLOG_BYTES = 300_000_000;
const DRAIN_PATIENCE_MS = 600_000;

/** A backlog builds up behind a sink that takes nothing, and then drains. Weir's memory is watched throughout. */
export const stalledSink = {
  name: "stalled-sink",
  routes: ["kafka", "rabbitmq-kafka"],
  shortRoutes: ["kafka"],
  replicas: 1,
  latencyMs: 0,
  size({ short }) {
    const backlog = short ? 50_000 : 1_000_000;
    return { backlog, bytes: BACKLOG_BYTES / backlog, lanes: 32, perSecond: 500, seconds: short ? 1 : 10 };
  },

  async strike(trial) {
    const { from, to, traffic, size } = trial;
    const [replica] = trial.fleet.replicas;
    let peak = 0;
    const look = () => {
      const memory = replica.memory();
      peak = Math.max(peak, memory.peak);
      return memory.now;
    };

    await trial.bite(to.refuse, "to");
    await traffic.stop();
    // By a quarter of the backlog, Weir's buffers are full. Nothing may grow after that.
    await traffic.burst(size.backlog / 4);
    const samples = [look()];
    for (let part = 0; part < 30; part++) samples.push(await traffic.burst(size.backlog / 40).then(look));
    for (let second = 0; second < size.seconds; second++) samples.push(await trial.pause(1000).then(look));
    const waiting = await from.backlog();
    if (waiting < size.backlog - from.unseen) throw new Error(`only ${waiting} messages wait in the source`);

    await to.accept();
    const isDrained = async () => look() && (await from.backlog()) === 0;
    await trial.recover(trial.until("the backlog is drained", isDrained, { patienceMs: DRAIN_PATIENCE_MS }));
    const stalled = Math.max(...samples);
    return { memory: { stalled, growth: stalled - samples[0], peak } };
  },
};
