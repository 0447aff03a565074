import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { makeCertificates } from "../certificates.js";
import { freePorts } from "../free-port.js";
import { installRabbitmq } from "./install.js";
import { configureNode } from "./settings.js";

const START_MS = 120_000;
/** Erlang would start its port mapper as a daemon that nothing stops. This one ends with its input. */
const PORT_MAPPER = "epmd & read _; kill $!; wait";

const isRunning = (child) => child !== undefined && child.exitCode === null && child.signalCode === null;

function startServer(options) {
  const server = spawn("rabbitmq-server", [], options);
  let log = "";
  const ready = new Promise((resolve, reject) => {
    const fail = (what) => reject(new Error(`RabbitMQ ${what}:\n${log}`));
    const timer = setTimeout(fail, START_MS, "did not start in time").unref();
    const read = (bytes) => {
      log = (log + bytes).slice(-8000);
      if (!log.includes("Server startup complete")) return;
      clearTimeout(timer);
      resolve();
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.once("error", reject).once("exit", () => fail("ended while starting"));
  });
  return { server, ready };
}

/**
 * A broker of one's own, as a plain process with every port on loopback, for tests and scripts that break it.
 * `settings` are lines of rabbitmq.conf. With `tls` it has a second port, which takes client certificates.
 */
export async function startRabbitmqNode({ tls = false, settings = {} } = {}) {
  const prefix = await installRabbitmq();
  const folder = mkdtempSync(join(tmpdir(), "weir-rabbitmq-"));
  const [amqp, secure, management, epmd, distribution] = await freePorts(5);
  const ports = { amqp, management, epmd, distribution, ...(tls && { tls: secure }) };
  const certificates = tls ? makeCertificates(folder) : undefined;
  const options = { cwd: folder, env: configureNode({ prefix, folder, ports, certificates, settings }) };
  const portMapper = spawn("sh", ["-c", PORT_MAPPER], { ...options, stdio: ["pipe", "ignore", "ignore"] });
  let server;

  async function start() {
    const started = startServer(options);
    server = started.server;
    await started.ready;
  }

  async function end(signal) {
    if (!isRunning(server)) return;
    server.kill(signal);
    await once(server, "exit");
  }

  async function stop() {
    await end("SIGKILL");
    portMapper.stdin.end();
    if (isRunning(portMapper)) await once(portMapper, "exit");
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }

  const ctl = async (...words) => (await promisify(execFile)("rabbitmqctl", words, options)).stdout;

  /** Calls the management API as its administrator, as `api("PUT", "users/billing", { password, tags })`. */
  async function api(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${management}/api/${path}`, {
      method,
      headers: { authorization: `Basic ${btoa("guest:guest")}`, "content-type": "application/json" },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text === "" ? undefined : JSON.parse(text);
  }

  await start().catch(async (error) => {
    await stop();
    throw error;
  });
  return {
    url: `amqp://guest:guest@127.0.0.1:${amqp}`,
    ports,
    certificates,
    api,
    ctl,
    /** Starts again after `kill` or `shutDown`, on the same ports and with the same data. */
    start,
    kill: () => end("SIGKILL"),
    shutDown: () => end("SIGTERM"),
    restart: () => end("SIGTERM").then(start),
    /** While it is raised, the broker stops reading from every connection that publishes. */
    raiseMemoryAlarm: () => ctl("set_vm_memory_high_watermark", "absolute", "1MB"),
    clearMemoryAlarm: () => ctl("set_vm_memory_high_watermark", "0.6"),
    /** Ends it for good, and deletes its data. */
    stop,
  };
}
