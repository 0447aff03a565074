import { existsSync, lstatSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { checkConfig } from "../../config/config.js";
import { substituteVariables } from "../../config/variables.js";
import { parseDocument } from "../../document/document.js";
import { WeirError } from "../../errors/weir-error.js";
import { fileError } from "../../transport/file/file-error.js";
import { say, tell } from "../command.js";
import { commandLine } from "../configure.js";
import { contractName, type InferFlags, inferContract, noteOn, wrappingOf } from "../infer/run.js";
import { asAddress, Places } from "../places.js";
import { givenFileOptions } from "../sample/choose.js";
import { configText, EXAMPLE_MESSAGES, exampleContract, type Plan, withoutCredentials } from "./texts.js";

export interface InitFlags extends InferFlags {
  readonly sample?: string | false;
}

const SCHEMES = ["file", "kafka", "rabbitmq", "rabbitmq-exchange"];
const LOCAL_SCHEMAS = "node_modules/weir-contracts/schemas";

export async function initProject(given: string | undefined, flags: InitFlags): Promise<void> {
  const source = given ?? (flags.sample || undefined);
  const example = source === undefined ? `${contractName(flags.name, "orders")}.jsonl` : undefined;
  const [, scheme = "", target = ""] = /^([^:]*):\s*(.*)$/s.exec(asAddress(source ?? example ?? "")) ?? [];
  if (!SCHEMES.includes(scheme)) {
    const forms = "a file, kafka:TOPIC, rabbitmq:QUEUE or rabbitmq-exchange:NAME";
    throw new WeirError("invalid_config", `the source must be ${forms}.`);
  }
  // Reading a queue would take its messages.
  const sample = flags.sample ?? (scheme === "rabbitmq" ? undefined : source);
  const tapOptions =
    scheme === "rabbitmq-exchange" && flags.routingKey ? { routing_keys: flags.routingKey } : {};
  const sourceOptions = scheme === "file" ? givenFileOptions(flags) : tapOptions;
  const plan: Plan = {
    ...flags,
    scheme,
    target,
    sourceOptions,
    name: contractName(flags.name, { scheme, target }),
  };
  const contractPath = `contracts/${plan.name}/1.0.0.yaml`;
  refuseToOverwrite(["weir.yaml", "weir.yml", contractPath], example);

  const places = await Places.of(flags, { ignoreFile: true });
  wrappingOf(flags);
  const config = configText(plan);
  checkText(config);
  const draft = sample
    ? await inferContract(places, [sample], { ...flags, name: plan.name }, "active")
    : undefined;
  const files = new Map([
    ["weir.yaml", editorLine("weir.yaml", "weir.json") + config],
    [contractPath, editorLine(contractPath, "contract.json") + (draft?.text ?? exampleContract(plan.name))],
  ]);
  if (example) files.set(example, EXAMPLE_MESSAGES);
  writeAll(files);

  if (draft) tell(noteOn(draft));
  for (const path of files.keys()) say(`wrote ${path}`);
  say("\nNext:");
  const steps = nextSteps(plan, contractPath, draft !== undefined || example !== undefined);
  const width = Math.max(...steps.map(([command]) => command.length));
  for (const [command, why] of steps) say(`  ${command.padEnd(width)}  # ${why}`);
}

/** A link that leads nowhere is in the way too. */
function refuseToOverwrite(paths: readonly string[], example: string | undefined): void {
  const isTaken = (path: string): boolean => {
    try {
      return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
  const taken = [...paths, ...(example ? [example] : [])].find(isTaken);
  if (taken === undefined) return;
  const remedy =
    taken === example
      ? `To start from that file: weir init ${example}`
      : "To draft one more contract, use weir infer.";
  throw new WeirError("invalid_input", `${taken} exists already, so nothing was written. ${remedy}`);
}

/** What is written must load, so a bad address is refused before it is. */
function checkText(config: string): void {
  const { value } = substituteVariables(parseDocument(config, "weir.yaml", "invalid_config"), {}, ".");
  checkConfig(value, commandLine(value), ".");
}

/** Names the project's own copy of Weir if it has one, which is there for everyone who checks it out. */
function editorLine(path: string, schema: string): string {
  const installed = fileURLToPath(new URL(`../../../schemas/${schema}`, import.meta.url));
  const target = existsSync(LOCAL_SCHEMAS) ? relative(dirname(path), join(LOCAL_SCHEMAS, schema)) : installed;
  return `# yaml-language-server: $schema=${target.replaceAll(sep, "/")}\n`;
}

/** All or none. */
function writeAll(files: ReadonlyMap<string, string>): void {
  const written: string[] = [];
  for (const [path, text] of files) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: "wx" });
      written.push(path);
    } catch (error) {
      for (const each of written) rmSync(each);
      throw fileError("write", path, error);
    }
  }
}

function nextSteps(plan: Plan, contractPath: string, fits: boolean): (readonly [string, string])[] {
  const { name, scheme, amqpUrl, schemaRegistry } = plan;
  const secrets = Object.entries({ AMQP_URL: amqpUrl, SCHEMA_REGISTRY_URL: schemaRegistry })
    .filter(([, url]) => url !== undefined && scheme !== "file" && url !== withoutCredentials(url))
    .map(
      ([variable]) =>
        [`export ${variable}=…`, "with its user and password, which weir.yaml leaves out"] as const,
    );
  const check = [
    "weir check",
    `after you ${fits ? "edit" : "describe your messages in"} ${contractPath}`,
  ] as const;
  if (scheme === "file") {
    return [
      check,
      ["weir run", "sorts the file into valid messages and dead letters"],
      [`weir dlq summary --route ${name}`, "says what was rejected, and why"],
    ];
  }
  const run =
    scheme === "rabbitmq"
      ? `moves the queue's messages to ${name}.valid, and counts violations`
      : "counts violations, and rejects nothing";
  return [
    ...secrets,
    check,
    ["weir doctor", "checks the connection and permissions"],
    ...(scheme === "rabbitmq" ? [] : [[`weir impact ${name}`, "says what it would reject"] as const]),
    ["weir run", run],
  ];
}
