import { CONTENDERS } from "../harness/contenders.js";
import { repeat } from "../harness/figures.js";
import { DEFAULT_SETUP, withHeat } from "../harness/heat.js";
import { toldRound } from "../harness/progress.js";
import { WORKLOADS } from "../harness/workloads.js";

/** Each contender drains the same backlogs. */
export async function throughput({ brokers, options, record }) {
  const bySetup = new Map();
  for (const name of options.workloads) {
    const key = JSON.stringify(WORKLOADS[name].setup ?? {});
    bySetup.set(key, [...(bySetup.get(key) ?? []), name]);
  }

  for (const [key, names] of bySetup) {
    const setup = { ...DEFAULT_SETUP, ...JSON.parse(key) };
    const entries = options.contenders
      .filter((contender) => !CONTENDERS[contender].cannot?.(setup))
      .map((contender) => ({ contender, setup }));
    if (entries.length === 0) continue;
    await withHeat(await brokers.open(setup.system), entries, options, async (heat) => {
      for (const name of names) {
        const { messages, share } = WORKLOADS[name];
        const size = Math.ceil(options.size * share);
        const warmUps = name === names[0] ? options.warmUps : Math.min(options.warmUps, 1);
        await heat.use(messages);
        await repeat(warmUps, (n) => toldRound(heat, size, `${name}, warm-up ${n}`));
        record(
          `throughput/${name}`,
          await repeat(options.rounds, (n) => toldRound(heat, size, `${name}, round ${n}`)),
        );
      }
    });
  }
}
