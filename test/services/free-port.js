import { randomInt } from "node:crypto";
import { createServer } from "node:net";

export function isPortFree(port) {
  return new Promise((resolve) => {
    const server = createServer().once("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
}

/**
 * Distinct unused loopback ports. They lie below the range that the system gives to outgoing
 * connections, so a server that is stopped finds its ports still free when it starts again.
 */
export async function freePorts(count) {
  const ports = new Set();
  while (ports.size < count) {
    const port = randomInt(10_000, 32_000);
    if (await isPortFree(port)) ports.add(port);
  }
  return [...ports];
}
