// What transforms add to judging a valid order, in CPU time.

import { fileURLToPath } from "node:url";
import { checkConfig } from "../dist/config/config.js";
import { judgesFor, loadContracts } from "../dist/config/judges.js";
import { documentOf } from "../dist/document/document.js";

const MESSAGES = 20_000;
const ROUNDS = 7;

const STEPS = [
  { rename: { order_id: "id" } },
  { add: { source: "web", cents: { sql: "amount * 100" } } },
  { filter: { sql: "cents >= 0" } },
  { drop: ["created_at"] },
];
const ROUTES = {
  plain: {},
  filter: { transforms: [{ filter: { sql: "amount >= 0" } }] },
  output_contract: { output_contract: "orders" },
  four_steps: { transforms: STEPS },
  function: { transforms: [{ function: (order) => ({ ...order, source: "web" }) }] },
};

const value = {
  kafka: { brokers: ["127.0.0.1:1"] },
  routes: Object.entries(ROUTES).map(([name, options]) => ({
    ...{ name, contract: "orders", from: "kafka:in", to: "kafka:out", dlq: "kafka:dlq" },
    ...options,
  })),
};
const config = checkConfig(value, documentOf(value, "bench"), fileURLToPath(new URL("..", import.meta.url)));
const judges = judgesFor(config, await loadContracts(config), Date.now());
const [order] = judges.get("plain").leadingVersions(Date.now())[0].definition.examples.valid;
const message = { value: Buffer.from(JSON.stringify(order)), key: null, headers: [], timestamp: null };

function microseconds(judge) {
  const before = process.cpuUsage();
  for (let done = 0; done < MESSAGES; done++)
    if (judge.judge(message, 0).kind !== "valid") throw new Error("an order was not valid");
  const { user, system } = process.cpuUsage(before);
  return (user + system) / MESSAGES;
}

const rounds = Array.from({ length: ROUNDS }, () => [...judges.values()].map(microseconds));
const best = (at) => Math.min(...rounds.map((round) => round[at]));
for (const [at, name] of [...judges.keys()].entries())
  console.log(`${name}: ${best(at).toFixed(2)} µs (${(best(at) / best(0)).toFixed(2)} times)`);
