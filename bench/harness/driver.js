import { spawn } from "node:child_process";
import { callsTo } from "../../test/kafka-client/jvm.js";

/** Unlike the tests' client, a driver has the full JIT, since it handles every message. */
const FLAGS = ["-XX:+UseSerialGC", "-Xms256m", "-Xmx512m", "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"];

/** Runs a Java client beside a broker, and gives the calls that are the same for every system. */
export function startDriver({ classPath, main, address, stopBroker }) {
  const { call, close } = callsTo(spawn("java", [...FLAGS, "-cp", classPath, main, address]));
  const inBase64 = (message) => ({ ...message, value: message.value.toString("base64") });
  return {
    address,
    call,
    define: (pool, messages) => call("define", { pool, messages: messages.map(inBase64) }),
    create: (topics, { partitions }) => call("create", { topics, partitions }),
    delete: (topics) => call("delete", { topics }),
    feed: (round) => call("feed", round),
    verify: (round) => call("verify", round),
    stored: (routes) => call("stored", { topics: routes.flatMap(({ to, dlq }) => [to, dlq]) }),
    stop: () => close().then(stopBroker),
  };
}
