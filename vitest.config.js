import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Most integration tests wait on a broker, so more run at once than there are cores.
    maxWorkers: 4,
    projects: [
      // The source has no module-level state, so these files can share its modules and spare loading them.
      {
        test: {
          name: "unit",
          include: ["src/**/*.test.ts"],
          testTimeout: 30_000,
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
        },
      },
      {
        test: {
          name: "integration",
          include: ["test/**/*.test.ts"],
          globalSetup: ["test/services/global-setup.js", "test/services/rabbitmq/global-setup.js"],
          testTimeout: 180_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
