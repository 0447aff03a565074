import { relative, sep } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { turnOf } from "./test/deadline.js";

class CostlyLast extends BaseSequencer {
  async sort(files) {
    const turn = ({ moduleId }) => turnOf(relative(this.ctx.config.root, moduleId).replaceAll(sep, "/"));
    return (await super.sort(files)).sort((a, b) => turn(a) - turn(b));
  }
}

// These limits only end what hangs. Beside brokers and a browser, one step can wait many seconds for a core or the disk.
const PATIENCE = { testTimeout: 180_000, hookTimeout: 300_000, expect: { poll: { timeout: 60_000 } } };

export default defineConfig({
  test: {
    // Most integration tests wait on a broker, so more run at once than there are cores.
    maxWorkers: 4,
    sequence: { sequencer: CostlyLast },
    // The source has no module-level state, so in both projects files share its modules and spare loading them.
    projects: [
      {
        test: {
          name: "unit",
          include: ["src/**/*.test.ts"],
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
          ...PATIENCE,
        },
      },
      {
        test: {
          name: "integration",
          include: ["test/**/*.test.ts"],
          globalSetup: ["test/services/global-setup.js", "test/services/rabbitmq/global-setup.js"],
          setupFiles: ["test/between-files.js"],
          runner: "test/deadline-runner.js",
          isolate: false,
          ...PATIENCE,
        },
      },
    ],
  },
});
