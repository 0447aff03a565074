import { defineConfig } from "vitest/config";

const files = (...names) => names.map((name) => `test/${name}.test.ts`);

/** The costly tests. `--mode servers` or `--mode installs` runs only that group, and `--mode main` all the others. */
const COSTLY = {
  servers: files(
    "deploy/{compose,chart-pod,kubernetes,demo}",
    "api/schemathesis",
    "export/generated",
    "kafka/secure",
    "transport/rabbitmq-own-broker",
    "services/{secure-cluster,three-brokers}",
    "docs/testing",
    "bench/heat",
    "conformance/run",
  ),
  installs: files("end-to-end/install", "deploy/image"),
};

export default defineConfig(({ mode }) => ({
  test: {
    // Most integration tests wait on a broker, so more run at once than there are cores.
    maxWorkers: 4,
    // The source has no module-level state, so in both projects files share its modules and spare loading them.
    projects: [
      {
        test: {
          name: "unit",
          include: mode in COSTLY ? [] : ["src/**/*.test.ts"],
          testTimeout: 30_000,
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
        },
      },
      {
        test: {
          name: "integration",
          include: COSTLY[mode] ?? ["test/**/*.test.ts"],
          exclude: mode === "main" ? Object.values(COSTLY).flat() : [],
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
