import { isSubject } from "../catalog/subjects.js";
import { byTypeOf, type Policy } from "../route/policy.js";
import type { Source } from "../transport/ports.js";
import type { Resolved } from "./addresses.js";
import type { ConfigFile } from "./config-file.js";
import type { RouteOptions } from "./route-options.js";
import { rangesOf } from "./subjects.js";

export function policyOf(options: RouteOptions, source: Resolved<Source>, to: string): Policy {
  const from = source.endpoint.scheme;
  const withinKafka = from === "kafka" && to === "kafka";
  const { transforms: steps = [], output_contract: outputContract } = options;
  return {
    contract: from === "listen" ? withLowerCaseHeader(options.contract) : options.contract,
    transforms: steps.length > 0 || outputContract ? { steps } : undefined,
    outputContract,
    mode: options.mode,
    onViolation: options.on_violation,
    tombstones: options.tombstones ?? (withinKafka ? "keyed" : "reject"),
    versionField: options.version_field,
    defaultVersion: options.default_version,
    unknownVersionWaitMs: options.on_unknown_version === "wait" ? options.unknown_version_timeout : 0,
    // A file source gives JSON, also for the records of an Avro container.
    encoding: source.side.valuesOnly ? "json" : options.encoding,
    keyContract: options.key_contract,
    wrapping: wrappingOf(options),
    shadows: [options.shadow ?? []].flat(),
  };
}

/** HTTP's header names arrive in lower case. */
function withLowerCaseHeader(contract: Policy["contract"]): Policy["contract"] {
  if (!contract || !("by" in contract) || contract.by.kind !== "header") return contract;
  return { ...contract, by: { kind: "header", name: contract.by.name.toLowerCase() } };
}

function wrappingOf({ envelope, payload_path: payloadPath, skip_when }: RouteOptions): Policy["wrapping"] {
  if (envelope === undefined && payloadPath === undefined && skip_when === undefined) return undefined;
  const skipWhen = Object.entries(skip_when ?? {}).map(([path, values]) => ({
    path: path.split("."),
    values: [values].flat(),
  }));
  return { envelope, payloadPath, skipWhen };
}

/** Ways of judging that the source cannot serve, each with the key to blame. */
export function* policyFaults(
  options: RouteOptions,
  policy: Policy,
  from: Resolved<Source>,
  file: ConfigFile,
  isPipeline = false,
): Generator<[string, string]> {
  const { scheme } = from.endpoint;
  const { contract, encoding } = policy;
  const by = byTypeOf(policy)?.by.kind;
  const noRegistry = file.schema_registry === undefined;
  if (!contract && !policy.transforms && !isPipeline)
    yield ["contract", "contract is missing. A route needs a contract, an output_contract or transforms."];
  for (const key of contract ? [] : (["version_field", "default_version"] as const)) {
    if (options[key] !== undefined) yield [key, `${key} needs a contract.`];
  }
  if (options.envelope && options.payload_path)
    yield ["payload_path", "an envelope says where the event is. Leave out one of the two."];
  if (by === "routing_key" && !scheme.startsWith("rabbitmq")) {
    yield ["contract", "only a RabbitMQ source has routing keys."];
  }
  if (by === "header" && from.side.valuesOnly) yield ["contract", `a ${scheme} address has no headers.`];
  if (from.side.valuesOnly && !["auto", "json"].includes(options.encoding)) {
    yield ["encoding", `a ${scheme} source tells by itself how its records are written. Leave out encoding.`];
  }
  if (encoding === "bare" && !contract)
    yield ["encoding", "encoding: bare needs a contract to read messages by."];
  if (encoding === "registry" && noRegistry) yield ["encoding", "encoding: registry needs schema_registry."];
  if (options.key_contract && scheme !== "kafka")
    yield ["key_contract", "key_contract is for a Kafka source."];
  if (noRegistry && rangesOf(policy).some(({ name }) => isSubject(name))) {
    yield ["contract", "a contract from a subject needs schema_registry."];
  }
  if (by === "schema_name" && (noRegistry || encoding === "json" || encoding === "bare")) {
    yield ["contract", "only a message in the registry's framing has a schema_name."];
  }
}
