import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { cached } from "../kafka/java.js";

const run = promisify(execFile);
const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));
const CHECK = "import sys, venv, ensurepip; assert sys.version_info >= (3, 10)";

/** Why Confluent's Python client cannot be run here, or undefined if it can. */
export const pythonMissing = () =>
  run("python3", ["-c", CHECK]).then(
    () => undefined,
    () => "Confluent's client needs Python 3.10 or later, with venv, as python3",
  );

/** Runs a script where `requirements` are installed, by default Confluent's client. Input and output are JSON. */
export async function runPython(script, input, requirements = REQUIREMENTS) {
  const venv = await cached("python", [requirements], async (folder) => {
    await run("python3", ["-m", "venv", folder]);
    await run(join(folder, "bin/python"), ["-m", "pip", "install", "-q", "--no-compile", "-r", requirements]);
  });
  const running = run(join(venv, "bin/python"), [script], { maxBuffer: 64 * 1024 * 1024 });
  running.child.stdin.end(JSON.stringify(input));
  return JSON.parse((await running).stdout);
}
