import { once } from "node:events";
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { spawnJava } from "./java.js";

/** One node as a plain process, which can be stopped and started again on the same data and ports. */
export function brokerProcess({ folder, classPath, settings, formatArguments }) {
  const [properties, logFile] = [join(folder, "server.properties"), join(folder, "broker.log")];
  mkdirSync(folder);
  const lines = Object.entries({ ...settings, "log.dirs": join(folder, "data") }).map(
    ([name, value]) => `${name}=${String(value).replaceAll("\\", "\\\\")}\n`,
  );
  writeFileSync(properties, lines.join(""));

  let child;
  const isRunning = () => child !== undefined && child.exitCode === null && child.signalCode === null;
  const log = () => readFileSync(logFile, "utf8");

  async function end(signal) {
    if (!isRunning()) return;
    child.kill(signal);
    await once(child, "exit");
  }

  return {
    isRunning,
    log,
    /** Resolves once the node serves clients. */
    async start() {
      if (isRunning()) throw new Error("the broker is running already");
      const stderr = openSync(logFile, "a");
      const args = [properties, "format", "--config", properties, "--ignore-formatted", ...formatArguments];
      child = spawnJava({ classPath, main: "Broker", args, logLevel: "warn", stderr });
      closeSync(stderr);
      await new Promise((resolve, reject) => {
        createInterface(child.stdout).on("line", (line) => line === "ready" && resolve());
        child.once("error", reject);
        const failed = () => reject(new Error(`Kafka did not start:\n${log().slice(-4000)}`));
        child.once("exit", failed);
      });
    },
    /** A clean stop, which hands its partitions to other brokers first. */
    stop: () => end("SIGTERM"),
    kill: () => end("SIGKILL"),
  };
}
