// Files share a worker and its modules, so each leaves the clock, the environment and the spied-on as it found them.

import { afterAll, vi } from "vitest";

afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});
