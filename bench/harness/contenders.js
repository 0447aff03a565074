import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ordersContract, standardSchema } from "./contract.js";

/** Every time-out is this long, since a contender is frozen while the others have their turns. */
const PATIENCE_MS = 600_000;

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** `command(lane, options)` gives the words to start one with, and `cannot(setup)` why it sits a workload out. */
export const CONTENDERS = {
  weir: { title: "Weir", command: weirCommand },
  kafkajs: { title: "kafkajs, Ajv", command: (lane) => nodePeer("kafkajs.js", lane) },
  copy: { title: "kafkajs, no check", checks: false, command: (lane) => nodePeer("kafkajs.js", lane) },
};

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
      ? { brokers: address, request_timeout: patience }
      : { url: address, heartbeat: patience, timeout: patience },
    routes: routes.map(({ name, from, to, dlq }) => ({
      name,
      contract: setup.types
        ? { by: "header:type", map: Object.fromEntries(names.map((name) => [name, name])) }
        : "orders",
      from: { address: `${system}:${from}`, ...(isKafka ? { session_timeout: patience } : { prefetch }) },
      to: sink(to),
      dlq: sink(dlq),
      delivery: exactlyOnce ? "exactly-once" : "at-least-once",
    })),
  };
  const file = join(folder, "weir.yaml");
  writeFileSync(file, JSON.stringify(config));
  return [process.execPath, ...nodeFlags, join(dist, "cli/main.js"), "run", "--config", file];
}
