import { ableOn } from "../harness/contenders.js";
import { repeat } from "../harness/figures.js";
import { DEFAULT_SETUP, withHeat } from "../harness/heat.js";
import { toldRound } from "../harness/progress.js";
import { warmJvm } from "../harness/warm-jvm.js";
import { WORKLOADS } from "../harness/workloads.js";

/** Each contender drains the same backlogs. */
export async function throughput({ brokers, options, record, attempt }) {
  const bySetup = new Map();
  for (const name of options.workloads) {
    const key = JSON.stringify(WORKLOADS[name].setup ?? {});
    bySetup.set(key, [...(bySetup.get(key) ?? []), name]);
  }

  for (const [key, names] of bySetup) {
    const setup = { ...DEFAULT_SETUP, ...JSON.parse(key) };
    const entries = ableOn(setup.system, options.contenders).map((contender) => ({ contender, setup }));
    if (entries.length === 0) continue;
    await attempt(`throughput of ${names.join(", ")}`, async () =>
      withHeat(await brokers.open(setup.system), entries, options, async (heat) => {
        for (const name of names)
          record(`throughput/${name}`, await measure(heat, name, name === names[0], options));
      }),
    );
  }
}

async function measure(heat, name, isCold, { size, warmUps, rounds }) {
  const { messages, share } = WORKLOADS[name];
  const round = (label) => toldRound(heat, Math.ceil(size * share), `${name}, ${label}`);
  await heat.use(messages);
  if (warmUps > 0) await warmJvm(heat, Math.ceil(2 * size * share));
  await repeat(isCold ? warmUps : Math.min(warmUps, 1), (n) => round(`warm-up ${n}`));
  return repeat(rounds, (n) => round(`round ${n}`));
}
