import { killedWaiting } from "./killed-waiting.js";

const DELIVER = "await (flight.verdicts.length > 0 ? courier.deliver(flight)";

/** The control. A copy of Weir that commits before the confirm must lose messages, and the suite must see it. */
export const earlyCommit = {
  ...killedWaiting,
  name: "early-commit",
  routes: ["kafka", "rabbitmq"],
  shortRoutes: ["kafka"],
  mustLose: true,
  patch: {
    file: "dist/route/loop.js",
    edits: [
      ["await work.commit(stored)", "true"],
      [DELIVER, `await work.commit(flight.verdicts);\n${DELIVER}`],
    ],
  },

  async strike(trial) {
    await killedWaiting.strike(trial);
    return { did: "a broken copy of Weir, which must lose" };
  },
};
