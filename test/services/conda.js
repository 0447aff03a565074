import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** A pinned package of conda-forge, which is kept in `.services/FOLDER-VERSION`. */
export function condaPackage(name, version, folder = name) {
  const prefix = fileURLToPath(new URL(`../../.services/${folder}-${version}`, import.meta.url));
  const installed = join(prefix, "installed");
  const lock = `${prefix}.lock`;

  /** Why the package cannot be had here, if it cannot. */
  function missing() {
    if (existsSync(installed) || spawnSync("micromamba", ["--version"]).status === 0) return undefined;
    return `micromamba, which installs ${name} from conda-forge, is not on the PATH`;
  }

  async function create() {
    // Another process may have finished between the look and the lock.
    if (existsSync(installed)) return;
    rmSync(prefix, { recursive: true, force: true });
    await promisify(execFile)("micromamba", [
      ...["create", "--yes", "--quiet", "--prefix", prefix],
      ...["--override-channels", "--channel", "conda-forge", `${name}=${version}`],
    ]);
    writeFileSync(installed, "");
  }

  /** Installs it once, however many test files ask at the same time, and gives its folder. */
  async function install() {
    const reason = missing();
    if (reason) throw new Error(reason);
    mkdirSync(dirname(prefix), { recursive: true });
    while (!existsSync(installed)) {
      if (takeLock(lock)) await create().finally(() => rmSync(lock, { force: true }));
      else await setTimeout(200);
    }
    return prefix;
  }

  return { version, missing, install, program: async (file) => join(await install(), "bin", file) };
}

function takeLock(lock) {
  try {
    writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  try {
    const holder = Number(readFileSync(lock, "utf8"));
    if (holder > 0) process.kill(holder, 0);
  } catch (error) {
    if (error.code === "ESRCH") rmSync(lock, { force: true });
  }
  return false;
}
