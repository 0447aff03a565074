import { repeat } from "../harness/figures.js";
import { withHeat } from "../harness/heat.js";
import { progress } from "../harness/progress.js";
import { WORKLOADS } from "../harness/workloads.js";

const ROUNDS = 20;

/** One Weir at full rate for a hundred times `--size` messages. */
export async function soak({ brokers, options, record }) {
  await withHeat(await brokers.open("kafka"), [{ contender: "weir" }], options, async (heat) => {
    await heat.use(WORKLOADS.json.messages);
    const { weir } = await repeat(ROUNDS, async (n) => {
      const figures = await heat.round((100 * options.size) / ROUNDS);
      progress(`soak, ${n} of ${ROUNDS}: ${Math.round(figures.weir.peakMb)} MB`);
      return figures;
    });
    record("soak", weir);
  });
}
