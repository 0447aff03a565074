import { WeirError } from "../../errors/weir-error.js";
import type { Endpoint } from "../../transport/transport.js";
import type { System } from "./system.js";

/** By an address's scheme. Each loads its driver only when it is used. */
const SYSTEMS = new Map<string, () => Promise<System>>([
  ["file", async () => (await import("./file.js")).fileSystem],
  ["kafka", async () => (await import("./kafka.js")).kafkaSystem],
  ["rabbitmq", async () => (await import("./rabbitmq.js")).rabbitmqSystem],
  ["s3", async () => (await import("./s3.js")).s3System],
  ["postgres", async () => (await import("./sql.js")).postgresSystem],
  ["sqlite", async () => (await import("./sql.js")).sqliteSystem],
]);

export function systemOf({ scheme, address }: Endpoint): Promise<System> {
  const load = SYSTEMS.get(scheme);
  if (load) return load();
  throw new WeirError(
    "invalid_config",
    `dead letters cannot be read back from ${address}. Name the topic, queue, file or table that they end up in, with --from.`,
  );
}
