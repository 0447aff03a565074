import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { catalogOf } from "../catalog/catalog.js";
import { isSubject } from "../catalog/subjects.js";
import { type Config, checkConfig, loadConfig } from "../config/config.js";
import { loadContracts } from "../config/judges.js";
import { type Document, documentOf } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import type { Reloadable } from "../server/reloader.js";
import { TRANSPORTS } from "../transport/transports.js";
import { isJsonObject } from "../value/json-value.js";
import { configFileIn } from "./config-file-in.js";
import { loadContractArgument } from "./contract-argument.js";
import type { ConfigFlags, ConnectionFlags, ProcessFlags } from "./flags.js";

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
const CONNECTION_FLAGS = [
  ...["namespace", "brokers", "amqpUrl", "schemaRegistry", "createTopics"],
  ...["postgresUrl", "sqlite", "s3Endpoint"],
] as (keyof ConfigFlags)[];
/** These also replace a pipeline's own keys. */
const RUN_FLAGS = ["onViolation", "giveUpAfter"] as const;

export interface Configuration {
  readonly config: Config;
  /** Loads the contracts of its routes. */
  readonly withContracts: () => Promise<Reloadable>;
}

/** The configuration that a file or the flags give, with its contracts. */
export async function configure(flags: ConfigFlags): Promise<Reloadable> {
  return (await readConfiguration(flags)).withContracts();
}

/** `wanted` are the names that `weir run` is given. */
export async function readConfiguration(
  flags: ConfigFlags,
  wanted?: readonly string[],
): Promise<Configuration> {
  const hasRoute = flags.from !== undefined || flags.contract !== undefined;
  if (hasRoute && flags.config === undefined) return fromFlags(flags);

  const path = flags.config ?? configFileIn(".");
  if (path === undefined) {
    const how = "Give --config FILE, or one route: --contract C --from A --to B --dlq D";
    throw new WeirError("invalid_config", `there is no weir.yaml in this folder. ${how}`);
  }
  const refuse = (names: readonly (keyof ConfigFlags)[], use: string): void => {
    const stray = names.find((flag) => flags[flag] !== undefined);
    const name = stray?.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    if (name)
      throw new WeirError("invalid_config", `--${name}, or its variable, is for ${use}. Set it in ${path}.`);
  };
  refuse([...ROUTE_FLAGS, ...CONNECTION_FLAGS], "a route without a file");
  const reread = () => loadConfig(path, process.env, (value) => applyProcessFlags(value, flags), wanted);
  const config = await reread();
  if (config.routes.length > 0) refuse(RUN_FLAGS, "a pipeline, or a route without a file");
  else if (config.pipelines.length === 0) {
    const problem = config.document.problemAt(["routes"], "there are no routes and no pipelines.");
    throw new LoadError("invalid_config", [problem]);
  }
  const withContracts = async () => {
    const catalog = config.routes.length > 0 ? await loadContracts(config) : catalogOf([]);
    return { config, catalog, reread };
  };
  return { config, withContracts };
}

async function fromFlags(flags: ConfigFlags): Promise<Configuration> {
  const { contract, from, to, dlq, mode, delivery, start } = flags;
  if (from === undefined) throw new WeirError("invalid_config", "--from is missing.");
  const written =
    contract === undefined || isSubject(contract)
      ? undefined
      : await loadContractArgument(contract, flags.contracts);
  const wanted = written ? `${written.range.name}@${written.range.range}` : contract;
  const name = flags.name ?? routeName(from, to);
  const isPlainCopy = contract === undefined && dlq === undefined;
  const run = {
    on_violation: flags.onViolation ?? (isPlainCopy ? "halt" : undefined),
    give_up_after: flags.giveUpAfter,
  };
  const value = JSON.parse(
    JSON.stringify({
      contracts: written?.location,
      namespace: flags.namespace,
      ...sectionsOf(flags),
      routes: [{ name, contract: wanted, from, to, dlq, mode, delivery, start, ...run }],
    }),
  );
  applyProcessFlags(value, flags);
  const config = checkConfig(value, commandLine(value), ".");
  const withContracts = async () => {
    const catalog = written && !config.registry ? written.catalog : await loadContracts(config);
    return { config, catalog, reread: async () => config };
  };
  return { config, withContracts };
}

/** The sections of weir.yaml that flags stand for. */
export function sectionsOf(flags: ConnectionFlags & Pick<ConfigFlags, "createTopics">): object {
  const { brokers, createTopics, amqpUrl, schemaRegistry, postgresUrl, sqlite, s3Endpoint } = flags;
  return {
    ...(brokers && { kafka: { brokers, ...(createTopics && { create_topics: true }) } }),
    ...(amqpUrl && { rabbitmq: { url: amqpUrl } }),
    ...(schemaRegistry && { schema_registry: { url: schemaRegistry } }),
    ...(postgresUrl && { postgres: { url: postgresUrl } }),
    // It starts here, also beside a configuration in another folder.
    ...(sqlite && { sqlite: { path: resolve(sqlite) } }),
    ...(s3Endpoint && { s3: { endpoint: s3Endpoint } }),
  };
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
        .replace(
          /^contract is missing\..*/,
          "--contract is missing. Only a source that ends can do without it.",
        )
        .replace(/^rabbitmq\.url/, "--amqp-url")
        .replace(/^postgres\.url/, "--postgres-url")
        .replace(/^sqlite\.path/, "--sqlite")
        .replace(/^s3\.endpoint/, "--s3-endpoint")
        .replace(/(--)?\bon_violation\b:?/, "--on-violation")
        .replace(/^(--)?give_up_after/, "--give-up-after")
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
