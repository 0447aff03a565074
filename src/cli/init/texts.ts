// The text of what `weir init` writes.

import { yamlText } from "../../evolution/infer/index.js";
import type { InferFlags } from "../infer/run.js";

export interface Plan extends InferFlags {
  readonly name: string;
  readonly scheme: string;
  readonly target: string;
  readonly sourceOptions: Readonly<Record<string, unknown>>;
}

const ORDER = '"order_id":"3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a1';

/** The last breaks the example contract twice. */
export const EXAMPLE_MESSAGES = `{${ORDER}1","email":"buyer@example.com","amount":19.99,"currency":"EUR"}
{${ORDER}2","amount":5,"currency":"USD"}
{${ORDER}3","amount":"7.50","currency":"GBP"}
`;

export const exampleContract = (name: string): string => `# An example. Describe your own messages here.
weir: 1
name: ${yamlText(name)}
version: 1.0.0
status: active
schema:
  type: object
  required: [order_id, amount, currency]
  properties:
    order_id: { type: string, format: uuid }
    email: { type: string, format: email, pii: true }
    amount: { type: number }
    currency: { type: string, enum: [EUR, USD] }
rules:
  - name: amount_not_negative
    sql: amount >= 0
examples:
  valid: [{ order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11, amount: 19.99, currency: EUR }]
  invalid: [{ order_id: 7 }]
`;

/** The configuration would take `${` for a variable. */
const text = (value: string): string => yamlText(value.split("${").join("$${"));
const valueText = (value: unknown): string =>
  Array.isArray(value)
    ? `[${value.map(valueText).join(", ")}]`
    : typeof value === "string"
      ? text(value)
      : String(value);
const variable = (name: string, fallback: string): string => yamlText(`\${${name}:-${fallback}}`);

/** A weir.yaml is committed, so a URL's user and password stay out of it. */
export const withoutCredentials = (url: string): string => url.replace(/\/\/.*@/s, "//");

export function configText(plan: Plan): string {
  const { name, scheme, target, envelope, payloadPath, sourceOptions } = plan;
  const options = Object.entries(sourceOptions).map(([key, value]) => `${key}: ${valueText(value)}`);
  const from = text(`${scheme}:${target}`);
  const route = [
    `contract: ${text(`${name}@^1`)}`,
    `from: ${options.length === 0 ? from : `{ address: ${from}, ${options.join(", ")} }`}`,
    ...(envelope === undefined ? [] : [`envelope: ${envelope}`]),
    ...(payloadPath === undefined ? [] : [`payload_path: ${text(payloadPath)}`]),
    ...deliveryLines(plan),
  ];
  const lines = [
    "weir: 1",
    "contracts: ./contracts",
    ...connectionLines(plan),
    "routes:",
    `  - name: ${text(name)}`,
    ...route.map((line) => `    ${line}`),
  ];
  return `${lines.join("\n")}\n`;
}

function connectionLines({ scheme, brokers, amqpUrl, schemaRegistry }: Plan): string[] {
  const section = (name: string, key: string, environment: string, fallback: string) => [
    `${name}:`,
    `  ${key}: ${variable(environment, withoutCredentials(fallback))}`,
  ];
  if (scheme === "file") return [];
  return [
    ...(scheme === "kafka"
      ? section("kafka", "brokers", "KAFKA_BROKERS", brokers ?? "localhost:9092")
      : section("rabbitmq", "url", "AMQP_URL", amqpUrl ?? "amqp://localhost")),
    ...(schemaRegistry ? section("schema_registry", "url", "SCHEMA_REGISTRY_URL", schemaRegistry) : []),
  ];
}

/** On a broker it only observes: a first contract has not earned the right to reject. */
function deliveryLines({ name, scheme, target }: Plan): string[] {
  const outlet = (key: string, kind: string, suffix: string, option?: string): string => {
    const isTheSource = target === `${name}.${suffix}` || target.endsWith(`/${name}.${suffix}`);
    const address = text(`${kind}:${name}${isTheSource ? ".weir" : ""}.${suffix}`);
    return `${key}: ${option ? `{ address: ${address}, ${option} }` : address}`;
  };
  const outlets = (kind: string, option: string) => [
    outlet("to", kind, "valid", option),
    outlet("dlq", kind, "dlq", option),
  ];
  switch (scheme) {
    case "file":
      return [outlet("to", "file", "valid.jsonl"), outlet("dlq", "file", "dlq.jsonl")];
    case "kafka":
      return [
        "mode: observe # counts violations. To enforce, delete this line and uncomment the next two",
        ...outlets("kafka", "create: true").map((line) => `# ${line}`),
      ];
    case "rabbitmq":
      return [
        "mode: observe # counts violations and forwards everything. To enforce, delete this line",
        ...outlets("rabbitmq", "declare: quorum"),
      ];
    default:
      return ["mode: observe # counts violations in a copy. To enforce, read a queue: rabbitmq:QUEUE"];
  }
}
