import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const RABBITMQ_VERSION = "4.2.5";

const PREFIX = fileURLToPath(new URL(`../../../.services/rabbitmq-${RABBITMQ_VERSION}`, import.meta.url));
const INSTALLED = join(PREFIX, "installed");
const LOCK = `${PREFIX}.lock`;

/** Why RabbitMQ cannot run as a plain process here, if it cannot. */
export function rabbitmqMissing() {
  if (existsSync(INSTALLED) || spawnSync("micromamba", ["--version"]).status === 0) return undefined;
  return "micromamba, which installs RabbitMQ from conda-forge, is not on the PATH";
}

/** Installs RabbitMQ and Erlang once, however many test files ask at the same time, and gives their folder. */
export async function installRabbitmq() {
  const missing = rabbitmqMissing();
  if (missing) throw new Error(missing);
  mkdirSync(dirname(PREFIX), { recursive: true });
  while (!existsSync(INSTALLED)) {
    if (takeLock()) await install().finally(() => rmSync(LOCK, { force: true }));
    else await setTimeout(200);
  }
  return PREFIX;
}

async function install() {
  rmSync(PREFIX, { recursive: true, force: true });
  await promisify(execFile)("micromamba", [
    ...["create", "--yes", "--quiet", "--prefix", PREFIX],
    ...["--override-channels", "--channel", "conda-forge", `rabbitmq-server=${RABBITMQ_VERSION}`],
  ]);
  writeFileSync(INSTALLED, "");
}

function takeLock() {
  try {
    writeFileSync(LOCK, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  try {
    const holder = Number(readFileSync(LOCK, "utf8"));
    if (holder > 0) process.kill(holder, 0);
  } catch (error) {
    if (error.code === "ESRCH") rmSync(LOCK, { force: true });
  }
  return false;
}
