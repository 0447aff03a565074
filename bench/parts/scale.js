import { repeat } from "../harness/figures.js";
import { withHeat } from "../harness/heat.js";
import { toldRound } from "../harness/progress.js";
import { WORKLOADS } from "../harness/workloads.js";

const { messages } = WORKLOADS.json;
const SETUPS = {
  plain: {},
  partitions: { partitions: 60 },
  routes: { routeCount: 10 },
  "few contracts": { types: 2 },
  contracts: { types: 20 },
  size: {},
};

/** Weir beside itself, with one thing made ten times as large. */
export async function scale({ brokers, options, record }) {
  const entries = Object.entries(SETUPS).map(([name, setup]) => ({
    name,
    contender: "weir",
    setup,
    ownInput: true,
  }));
  await withHeat(await brokers.open("kafka"), entries, options, async (heat) => {
    const large = heat.lanes.find(({ name }) => name === "size");
    await heat.use(messages);
    await heat.use({ ...messages, bytes: 10 * messages.bytes }, [large]);
    large.share = 0.2;
    const size = Math.ceil(0.5 * options.size);
    await repeat(options.warmUps, (n) => toldRound(heat, size, `scale, warm-up ${n}`));
    record("scale", await repeat(options.rounds, (n) => toldRound(heat, size, `scale, round ${n}`)));
  });
}
