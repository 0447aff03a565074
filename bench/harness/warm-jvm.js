import { progress } from "./progress.js";

const WARM_SHARE = 0.1;
const MOST_ROUNDS = 40;

/** A JVM needs many more messages than Node to warm up. It gets rounds of its own until its compilers are quiet. */
export async function warmJvm(heat, size) {
  for (const lane of heat.lanes.filter(({ isJvm }) => isJvm)) {
    let share = 1;
    for (let round = 1; share >= WARM_SHARE; round++) {
      if (round > MOST_ROUNDS) return progress(`${lane.name} is still compiling, so its figures are too low`);
      const before = lane.subject.compilerSeconds();
      const { cpuSeconds } = (await heat.round(size, [lane]))[lane.name];
      share = (lane.subject.compilerSeconds() - before) / cpuSeconds;
      progress(`${lane.name}, own warm-up ${round}: compiling took ${Math.round(100 * share)}% of its CPU`);
    }
  }
}
