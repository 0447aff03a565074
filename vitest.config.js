import { defineConfig } from "vitest/config";

/** These install packages or start servers of their own. `--mode main` leaves them out, and `--mode heavy` runs only them. */
const HEAVY = [
  "test/end-to-end/install",
  "test/deploy/{image,compose,chart-pod,kubernetes,demo}",
  "test/api/schemathesis",
  "test/export/generated",
  "test/kafka/secure",
  "test/transport/rabbitmq-own-broker",
  "test/services/{secure-cluster,three-brokers}",
  "test/docs/testing",
  "test/bench/heat",
  "test/conformance/run",
].map((name) => `${name}.test.ts`);

export default defineConfig(({ mode }) => ({
  test: {
    // Most integration tests wait on a broker, so more run at once than there are cores.
    maxWorkers: 4,
    // The source has no module-level state, so in both projects files share its modules and spare loading them.
    projects: [
      {
        test: {
          name: "unit",
          include: mode === "heavy" ? [] : ["src/**/*.test.ts"],
          testTimeout: 30_000,
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
        },
      },
      {
        test: {
          name: "integration",
          include: mode === "heavy" ? HEAVY : ["test/**/*.test.ts"],
          exclude: mode === "main" ? HEAVY : [],
          globalSetup: ["test/services/global-setup.js", "test/services/rabbitmq/global-setup.js"],
          setupFiles: ["test/between-files.js"],
          isolate: false,
          testTimeout: 180_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
}));
