import { type Command, Option } from "commander";

export interface ProcessFlags {
  readonly host?: string;
  readonly port?: string;
  readonly logLevel?: string;
}

export interface ConnectionFlags {
  readonly brokers?: string;
  readonly amqpUrl?: string;
  readonly schemaRegistry?: string;
  readonly postgresUrl?: string;
  readonly sqlite?: string;
  readonly s3Endpoint?: string;
}

export interface ConfigFlags extends ProcessFlags, ConnectionFlags {
  readonly config?: string;
  readonly contract?: string;
  readonly contracts?: string;
  readonly from?: string;
  readonly to?: string;
  readonly dlq?: string;
  readonly name?: string;
  readonly mode?: string;
  readonly delivery?: string;
  readonly start?: string;
  readonly namespace?: string;
  readonly createTopics?: boolean;
  readonly onViolation?: string;
  readonly giveUpAfter?: string;
  readonly param?: readonly string[];
}

/** How a command that only looks at messages finds them. */
export interface PlaceFlags extends ConnectionFlags, Pick<ConfigFlags, "config" | "param"> {
  readonly route?: string;
  readonly connection?: string;
}

/** A flag with its variable: `--amqp-url` has WEIR_AMQP_URL. */
export function addFlag(command: Command, flags: string, description: string): Command {
  const option = new Option(flags, description);
  const variable = `WEIR_${option.name().replaceAll("-", "_").toUpperCase()}`;
  const given = process.env[variable] ?? "";
  // Commander takes any value of a switch's variable for true. Kubernetes sets WEIR_PORT for a Service named weir.
  const isOff = option.required ? /^(tcp:\/\/.*)?$/.test(given) : /^(false|0|no|off)?$/i.test(given);
  if (isOff) delete process.env[variable];
  return command.addOption(option.env(variable));
}

export function addAddressFlags(command: Command): Command {
  addFlag(command, "--host <host>", "the address of metrics, the API and the console (default: 127.0.0.1)");
  return addFlag(command, "--port <port>", "their port (default: 9464)");
}

export function addConfigFlags(command: Command): Command {
  addFlag(command, "-c, --config <file>", "the configuration (default: weir.yaml)");
  addParamFlag(command, "a pipeline's parameter; repeat it for more");
  command.optionsGroup("One route, without a configuration file:");
  addFlag(command, "--contract <contract>", "a contract's file, folder or URL, or NAME@RANGE");
  addFlag(command, "--contracts <folder>", "where to find NAME (default: ./contracts)");
  addFlag(command, "--from <address>", "where messages come from, such as kafka:orders.raw");
  addFlag(command, "--to <address>", "where valid messages go");
  addFlag(command, "--dlq <address>", "where the rest go");
  addFlag(command, "--name <name>", "the route's name (default: made of --from and --to)");
  addFlag(command, "--mode <mode>", "enforce or observe");
  addFlag(command, "--delivery <delivery>", "at-least-once or exactly-once");
  addFlag(command, "--start <start>", "for a new group: earliest, latest, a time or group:NAME");
  addFlag(command, "--namespace <name>", "the prefix of the consumer group (default: weir)");
  addFlag(command, "--create-topics", "create missing Kafka topics");
  return addConnectionFlags(command, "One route, without a configuration file:");
}

function addParamFlag(command: Command, description: string): void {
  command.option("--param <name=value>", description, (value, earlier: string[] = []) => [...earlier, value]);
}

/** `--from` is each command's own, and has no variable: beside a sidecar, WEIR_FROM is its route's source. */
export function addPlaceFlags(command: Command): Command {
  command.optionsGroup("Connections:");
  addFlag(command, "-c, --config <file>", "the configuration (default: weir.yaml, if there is one)");
  command.option("--connection <name>", "one of the configuration's `connections`");
  addParamFlag(command, "a parameter of the pipeline that --route names");
  return addConnectionFlags(command);
}

export function addConnectionFlags(command: Command, group = "Connections:"): Command {
  command.optionsGroup(group);
  addFlag(command, "--brokers <list>", "Kafka brokers, as HOST:PORT,HOST:PORT");
  addFlag(command, "--amqp-url <url>", "the RabbitMQ broker");
  addFlag(command, "--schema-registry <url>", "the Schema Registry");
  addFlag(command, "--postgres-url <url>", "the PostgreSQL database");
  addFlag(command, "--sqlite <file>", "the SQLite database");
  addFlag(command, "--s3-endpoint <url>", "an S3-compatible server (default: AWS)");
  return command.optionsGroup("Options:");
}
