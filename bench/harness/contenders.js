import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ordersContract, standardSchema } from "./contract.js";
import { buildWithPeers, installNodePeers, path } from "./peers.js";

/** Every time-out is this long, since a contender is frozen while the others have their turns. */
const PATIENCE_MS = 600_000;

/** `command(lane, options)` gives the words to start one with. One with a `system` runs on no other. */
export const CONTENDERS = {
  weir: { title: "Weir", command: weirCommand },
  kafkajs: { title: "kafkajs, Ajv", system: "kafka", command: (lane) => nodePeer("kafkajs.js", lane) },
  platformatic: {
    title: "@platformatic/kafka, Ajv",
    system: "kafka",
    command: (lane) => installNodePeers().then(() => nodePeer("platformatic.js", lane)),
  },
  streams: { title: "Kafka Streams, networknt", system: "kafka", isJvm: true, command: streamsCommand },
  copy: {
    title: "kafkajs, no check",
    system: "kafka",
    checks: false,
    command: (lane) => nodePeer("kafkajs.js", lane),
  },
  amqplib: { title: "amqplib, Ajv", system: "rabbitmq", command: (lane) => nodePeer("amqplib.js", lane) },
};

/** Those of `names` that have a client for this system. */
export const ableOn = (system, names) =>
  names.filter((name) => (CONTENDERS[name].system ?? system) === system);

/** The heap is bounded as a pod's would be. Its compiler threads stay, so that their time can be read. */
async function streamsCommand(lane) {
  const flags = [
    "-Xmx512m",
    "-XX:+UseParallelGC",
    "-XX:-UseDynamicNumberOfCompilerThreads",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
  ];
  return [
    "java",
    ...flags,
    "-cp",
    await buildWithPeers([path("../peers/streams")]),
    "Streams",
    peerSettings(lane),
  ];
}

function nodePeer(script, lane) {
  return [process.execPath, path(`../peers/${script}`), peerSettings(lane)];
}

function peerSettings({ address, group, routes: [route], setup, checks }) {
  const schema = standardSchema(ordersContract(setup.format).schema);
  return JSON.stringify({
    ...setup,
    ...route,
    brokers: address,
    group,
    checks,
    schema,
    patienceMs: PATIENCE_MS,
  });
}

function weirCommand(
  { address, folder, namespace, routes, setup },
  { nodeFlags = [], dist = path("../../dist") },
) {
  const names = setup.types ? Array.from({ length: setup.types }, (_, n) => `orders-${n}`) : ["orders"];
  mkdirSync(join(folder, "contracts"), { recursive: true });
  for (const name of names)
    writeFileSync(
      join(folder, "contracts", `${name}.json`),
      JSON.stringify(ordersContract(setup.format, name)),
    );

  const { system, compression, exactlyOnce, prefetch } = setup;
  const patience = `${PATIENCE_MS}ms`;
  const isKafka = system === "kafka";
  const sink = (name) => ({ address: `${system}:${name}`, ...(isKafka && { compression }) });
  const config = {
    contracts: "./contracts",
    namespace,
    http: { port: 0 },
    [system]: isKafka
      ? { brokers: address, request_timeout: patience, connect_timeout: patience }
      : { url: address, heartbeat: patience, timeout: patience },
    routes: routes.map(({ name, from, to, dlq }) => ({
      name,
      contract: setup.types
        ? { by: "header:type", map: Object.fromEntries(names.map((name) => [name, name])) }
        : "orders",
      from: {
        address: `${system}:${from}`,
        ...(isKafka ? { session_timeout: patience } : { prefetch, key_from: "message_id" }),
      },
      to: sink(to),
      dlq: sink(dlq),
      delivery: exactlyOnce ? "exactly-once" : "at-least-once",
    })),
  };
  const file = join(folder, "weir.yaml");
  writeFileSync(file, JSON.stringify(config));
  return [process.execPath, ...nodeFlags, join(dist, "bin/weir.js"), "run", "--config", file];
}
