// Holds src/ to the layers of docs/architecture.md: a folder imports only from the layers below its own.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

const LAYERS = [
  ["cli", "index.ts"],
  ["server", "demo", "library", "console"],
  ["api"],
  ["config"],
  ["repair", "publishing", "pipeline"],
  ["route"],
  ["catalog"],
  ["registry", "store"],
  ["telemetry"],
  ["notify"],
  ["transport"],
  ["codec", "evolution"],
  ["semantic"],
  ["alerts"],
  ["quality"],
  ["contract"],
  ["rules", "enforcer", "document"],
  ["value", "pattern"],
  ["errors"],
];

/** Packages that only these folders may know. */
const CONFINED = {
  kafkajs: "transport/kafka/",
  amqplib: "transport/rabbitmq/",
  protobufjs: "contract/dialects/protobuf/",
  "@confluentinc": "registry/",
  "better-sqlite3": ["store/", "transport/sql/"],
  pg: ["store/", "transport/sql/"],
  "@aws-sdk": "transport/s3/",
  mongodb: "store/",
  "@redis": "store/",
  fastify: "server/",
  pino: "telemetry/",
  "prom-client": "telemetry/",
};

const IMPORT = /(?:\bfrom\s+|\bimport\s+|\b(?:import|require)\(\s*)"([^"\n]+)"/g;
const folderOf = (path) => path.split("/")[0].replace(/\.js$/, ".ts");
const layerOf = (path) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));

function faultOf(file, specifier) {
  if (!specifier.startsWith(".")) {
    const name = specifier.split("/")[0];
    const homes = Object.hasOwn(CONFINED, name) ? [CONFINED[name]].flat() : [""];
    return homes.some((home) => file.startsWith(home))
      ? undefined
      : `only ${homes.join(" and ")} may import ${name}`;
  }
  const target = posix.join(posix.dirname(file), specifier);
  if (target.startsWith("..") || folderOf(target) === folderOf(file)) return undefined;
  return layerOf(target) > layerOf(file) ? undefined : `${folderOf(file)} may not import ${folderOf(target)}`;
}

const source = process.argv[2] ?? "src";
const faults = [];
for (const entry of readdirSync(source, { recursive: true })) {
  const file = entry.replaceAll(sep, "/");
  if (!/\.tsx?$/.test(file) || file.endsWith(".test.ts")) continue;
  if (layerOf(file) < 0) {
    faults.push(`${file}: ${folderOf(file)} is in no layer`);
    continue;
  }
  for (const [, specifier] of readFileSync(join(source, file), "utf8").matchAll(IMPORT)) {
    const fault = faultOf(file, specifier);
    if (fault) faults.push(`${file}: ${fault}`);
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
