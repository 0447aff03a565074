import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { callsTo } from "../../test/kafka-client/jvm.js";
import { buildJava } from "../../test/services/kafka/java.js";

/** Runs driver/Driver.java. Unlike the tests' client it has the full JIT, since it handles every message. */
export async function startDriver(bootstrap) {
  const classPath = await buildJava(fileURLToPath(new URL("driver", import.meta.url)));
  const flags = [
    "-XX:+UseSerialGC",
    "-Xms256m",
    "-Xmx512m",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
  ];
  return callsTo(spawn("java", [...flags, "-cp", classPath, "Driver", bootstrap]));
}
