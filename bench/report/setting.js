import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { KAFKA_VERSION } from "../../test/services/kafka/java.js";
import { RABBITMQ_VERSION } from "../../test/services/rabbitmq/install.js";
import { path } from "../harness/peers.js";

const read = (file) => readFileSync(path(file), "utf8");

/** The hardware, the versions and the size of a run, as a sentence. */
export function describeSetting({ rounds, warmUps, size }, env) {
  const installed = (name) =>
    `${name} ${JSON.parse(read(`../../node_modules/${name}/package.json`)).version}`;
  const jars = read("../pom.xml").matchAll(
    /<artifactId>(kafka-streams|json-schema-validator|avro)<\S+\s*<version>([^<]+)/g,
  );
  const versions = [
    `Node ${process.versions.node}`,
    `Java ${versionOf("javac")}`,
    `Python ${versionOf("python3")}`,
    env.WEIR_TEST_KAFKA ? "a Kafka that was already running" : `Kafka ${KAFKA_VERSION}`,
    env.WEIR_TEST_RABBITMQ ? "a RabbitMQ that was already running" : `RabbitMQ ${RABBITMQ_VERSION}`,
    ...["kafkajs", "ajv", "avsc", "amqplib", "zod"].map(installed),
    ...Object.entries(JSON.parse(read("../package.json")).dependencies).map((pair) => pair.join(" ")),
    ...[...jars].map(([, name, version]) => `${name} ${version}`),
    ...read("../peers/python/requirements.txt").trim().replaceAll("==", " ").split("\n"),
  ];
  const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()} and ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${machine}, with \`--rounds ${rounds} --warm-ups ${warmUps} --size ${size}\`. ${versions.join(", ")}.`;
}

function versionOf(program) {
  return /\d[\d.]*/.exec(spawnSync(program, ["--version"]).stdout ?? "")?.[0] ?? "missing";
}
