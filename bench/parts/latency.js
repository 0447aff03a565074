import { ableOn } from "../harness/contenders.js";
import { repeat } from "../harness/figures.js";
import { withHeat } from "../harness/heat.js";
import { progress, toldRound } from "../harness/progress.js";
import { warmJvm } from "../harness/warm-jvm.js";
import { PACED_RATE, WORKLOADS } from "../harness/workloads.js";

/** The delay that each contender adds at a fixed rate. */
export async function latency({ brokers, options, record }) {
  const entries = ableOn("kafka", options.contenders).map((contender) => ({
    contender,
    setup: { paced: true },
    ownInput: true,
  }));
  await withHeat(await brokers.open("kafka"), entries, options, async (heat) => {
    async function paced(label) {
      const figures = await heat.pacedRound(Math.ceil(options.size / 5), PACED_RATE);
      const delays = Object.entries(figures).map(([name, { p99 }]) => `${name} ${p99.toFixed(1)}`);
      progress(`latency, ${label}, p99 in ms: ${delays.join(", ")}`);
      return figures;
    }
    await heat.use(WORKLOADS.json.messages);
    // A backlog warms the code for each message quickly, and only pacing warms that for each request.
    if (options.warmUps > 0) {
      await warmJvm(heat, options.size);
      await toldRound(heat, Math.ceil(options.size / 2), "latency, warm-up on a backlog");
    }
    await repeat(options.warmUps, (n) => paced(`warm-up ${n}`));
    record("latency", await repeat(options.rounds, (n) => paced(`round ${n}`)));
  });
}
