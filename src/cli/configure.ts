import { createHash } from "node:crypto";
import { isSubject } from "../catalog/subjects.js";
import { checkConfig, loadConfig } from "../config/config.js";
import { loadContracts } from "../config/judges.js";
import { type Document, documentOf } from "../document/document.js";
import { WeirError } from "../errors/weir-error.js";
import type { Reloadable } from "../server/reloader.js";
import { TRANSPORTS } from "../transport/transports.js";
import { isJsonObject } from "../value/json-value.js";
import { configFileIn } from "./config-file-in.js";
import { loadContractArgument } from "./contract-argument.js";
import type { ConfigFlags, ProcessFlags } from "./flags.js";

const ROUTE_FLAGS = [
  "contract",
  "contracts",
  "from",
  "to",
  "dlq",
  "name",
  "mode",
  "delivery",
  "start",
] as const;
const CONNECTION_FLAGS = ["namespace", "brokers", "amqpUrl", "schemaRegistry", "createTopics"] as const;

/** The configuration that a file or the flags give, with its contracts. */
export async function configure(flags: ConfigFlags): Promise<Reloadable> {
  const hasRoute = flags.from !== undefined || flags.contract !== undefined;
  if (hasRoute && flags.config === undefined) return fromFlags(flags);

  const path = flags.config ?? configFileIn(".");
  if (path === undefined) {
    const how = "Give --config FILE, or one route: --contract C --from A --to B --dlq D";
    throw new WeirError("invalid_config", `there is no weir.yaml in this folder. ${how}`);
  }
  const stray = [...ROUTE_FLAGS, ...CONNECTION_FLAGS].find((flag) => flags[flag] !== undefined);
  if (stray !== undefined) {
    const name = stray.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    throw new WeirError(
      "invalid_config",
      `--${name}, or its variable, is for a route without a file. Set it in ${path}.`,
    );
  }
  const reread = () => loadConfig(path, process.env, (value) => applyProcessFlags(value, flags));
  const config = await reread();
  return { config, catalog: await loadContracts(config), reread };
}

async function fromFlags(flags: ConfigFlags): Promise<Reloadable> {
  const { contract, from, to, dlq, mode, delivery, start } = flags;
  if (contract === undefined || from === undefined) {
    throw new WeirError("invalid_config", `--${contract === undefined ? "contract" : "from"} is missing.`);
  }
  const written = isSubject(contract) ? undefined : await loadContractArgument(contract, flags.contracts);
  const wanted = written ? `${written.range.name}@${written.range.range}` : contract;
  const name = flags.name ?? routeName(from, to);
  const value = JSON.parse(
    JSON.stringify({
      contracts: written?.location,
      namespace: flags.namespace,
      kafka: flags.brokers && { brokers: flags.brokers, create_topics: flags.createTopics },
      rabbitmq: flags.amqpUrl && { url: flags.amqpUrl },
      schema_registry: flags.schemaRegistry && { url: flags.schemaRegistry },
      routes: [{ name, contract: wanted, from, to, dlq, mode, delivery, start }],
    }),
  );
  applyProcessFlags(value, flags);
  const config = checkConfig(value, commandLine(value), ".");
  const catalog = written && !config.registry ? written.catalog : await loadContracts(config);
  return { config, catalog, reread: async () => config };
}

/** Blames the flag, where a file's document would give a line. */
export function commandLine(value: unknown): Document {
  return {
    ...documentOf(value, "the command line"),
    problemAt: (_path, message) => ({
      file: "weir:",
      message: message
        .replace(/^(routes\[0\]|kafka|http)\./, "--")
        .replace(/^(to|dlq|from|start|namespace) /, "--$1 ")
        .replace(/^rabbitmq\.url/, "--amqp-url")
        .replace(/^schema_registry\.url|\bschema_registry(?=\.$)/, "--schema-registry")
        .replace(/^log\.level/, "--log-level"),
    }),
  };
}

export function applyProcessFlags(value: unknown, { host, port, logLevel }: ProcessFlags): void {
  if (!isJsonObject(value)) return;
  const set = (section: string, key: string, given: string | undefined): void => {
    if (given !== undefined) Reflect.set(value, section, { ...Object(value[section]), [key]: given });
  };
  set("http", "host", host);
  set("http", "port", port);
  set("log", "level", logLevel);
}

/** The name is part of the consumer group's, so for the same addresses it must never change. */
export function routeName(from: string, to: string | undefined): string {
  const addresses = (to === undefined ? [from] : [from, to]).map(withoutCredentials);
  const plain = addresses.map((address) => address.replace(/^kafka:/, "")).join("-to-");
  if (/^\w[\w.-]{0,199}$/.test(plain)) return plain;
  const words = plain
    .replace(/[^\w.-]+/g, "-")
    .replace(/^\W+/, "")
    .slice(0, 100);
  return `${words}-${createHash("sha256").update(JSON.stringify(addresses)).digest("hex").slice(0, 8)}`;
}

function withoutCredentials(address: string): string {
  const transport = TRANSPORTS.find(({ scheme }) => address.startsWith(`${scheme}:`));
  return transport?.printable?.(address.slice(transport.scheme.length + 1)) ?? address;
}
