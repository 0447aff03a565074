import { setTimeout as sleep } from "node:timers/promises";
import { repeat } from "../harness/figures.js";
import { withHeat } from "../harness/heat.js";
import { progress } from "../harness/progress.js";

/** Weir's start, and then its cost with nothing to read. */
export async function idle({ brokers, options, record }) {
  const seconds = options.size / 20_000;
  await withHeat(await brokers.open("kafka"), [{ contender: "weir" }], options, async (heat) => {
    const [lane] = heat.lanes;
    const { starts } = await repeat(options.rounds, async (n) => {
      await lane.subject.stop();
      await heat.start(lane);
      const { loggedAfter } = lane.subject;
      progress(`start ${n}: running after ${Math.round(loggedAfter.get("running"))} ms`);
      return { starts: { readyMs: loggedAfter.get("started"), runningMs: loggedAfter.get("running") } };
    });

    const { subject } = lane;
    async function rest(label) {
      const [cpuBefore, start] = [subject.cpuSeconds(), performance.now()];
      await Promise.all([subject.scrape(), sleep(seconds * 1000)]);
      const cores = (subject.cpuSeconds() - cpuBefore) / ((performance.now() - start) / 1000);
      progress(`idle, ${label}: ${(100 * cores).toFixed(1)}% of a core`);
      return { rests: { cores, mb: subject.memory().now } };
    }
    await repeat(options.warmUps, (n) => rest(`warm-up ${n}`));
    record("idle", { starts, ...(await repeat(options.rounds, (n) => rest(`round ${n}`))) });
  });
}
