import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { buildJava, spawnJava } from "../services/kafka/java.js";

/** Runs java/Main.java, and calls its methods by name. */
export async function startJvm(args) {
  const classPath = await buildJava(fileURLToPath(new URL("java", import.meta.url)));
  return callsTo(spawnJava({ classPath, main: "Main", args, logLevel: "error", stderr: "pipe" }));
}

/** For a process that answers one JSON line with another. */
export function callsTo(child) {
  const waiting = new Map();
  let nextId = 0;
  let log = "";
  let ended;

  child.stderr.on("data", (text) => {
    log = (log + text).slice(-4000);
  });
  // A write to a dead process fails its call through `closed`.
  child.stdin.on("error", () => {});
  createInterface(child.stdout).on("line", (line) => {
    const { id, result, error } = JSON.parse(line);
    waiting.get(id)({ result, error });
    waiting.delete(id);
  });
  const closed = new Promise((resolve) => child.once("close", resolve).once("error", resolve)).then(
    (status) => {
      ended = { error: `the Kafka client has ended (${status})\n${log}` };
      for (const answer of waiting.values()) answer(ended);
    },
  );

  function send(method, args) {
    const id = nextId++;
    child.stdin.write(`${JSON.stringify({ id, method, args })}\n`);
    return new Promise((answer) => waiting.set(id, answer));
  }

  return {
    async call(method, args = {}) {
      const { result, error } = ended ?? (await send(method, args));
      if (error !== undefined) throw new Error(`${method}: ${error}`);
      return result ?? undefined;
    },
    async close() {
      child.stdin.end();
      await closed;
    },
  };
}
