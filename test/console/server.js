import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/bin/weir.js", import.meta.url));

/** Starts `weir ARGS`, and waits for the address that it prints. It may outlast a test, so the caller stops it. */
export async function startServer(args, { cwd, env, port = 0 } = {}) {
  const inherited = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("WEIR_")),
  );
  const child = spawn(process.execPath, [MAIN, ...args, "--port", String(port)], {
    cwd,
    env: { ...inherited, ...env },
  });
  const closed = once(child, "close");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
        const [, found] = /(http:\/\/(?:127\.0\.0\.1|localhost):\d+)\D/.exec(output) ?? [];
        if (found) resolve(found);
      });
    }
    closed.then(() => reject(new Error(`weir ended at its start:\n${output}`)));
  });
  return {
    url,
    output: () => output,
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      await closed;
    },
  };
}
