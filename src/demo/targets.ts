import { Addresses, type Resolved } from "../config/addresses.js";
import { Checker } from "../config/checker.js";
import { configFile } from "../config/config-file.js";
import { documentOf } from "../document/document.js";
import type { Sink } from "../transport/ports.js";

export interface TargetFlags {
  readonly to: readonly string[];
  readonly brokers?: string;
  readonly amqpUrl?: string;
  readonly createTopics?: boolean;
}

/** The sinks that `--to` names, checked as a route's `to` is. */
export function resolveTargets({
  to,
  brokers,
  amqpUrl,
  createTopics = false,
}: TargetFlags): Resolved<Sink>[] {
  const connections = {
    ...(brokers && { kafka: { brokers, create_topics: createTopics } }),
    ...(amqpUrl && { rabbitmq: { url: amqpUrl } }),
  };
  const checker = new Checker({
    ...documentOf(connections, "the command line"),
    problemAt: (_path, message) => ({
      file: "weir:",
      message: message
        .replace(/^kafka\.|^(?=to )/, "--")
        .replace(/^rabbitmq\.url/, "--amqp-url")
        .replace(/add a `\w+` section to weir\.yaml, or /, ""),
    }),
  });
  const defaults = configFile.omit({ routes: true }).parse({});
  const addresses = new Addresses({ ...defaults, ...connections, routes: [] }, checker);
  const facts = { role: "to", readOnly: false, folder: "." } as const;
  const targets = to.flatMap(
    (address) => addresses.resolve(address, ["to"], facts, ({ sink }) => sink) ?? [],
  );
  checker.refuseIfAny();
  return targets;
}
