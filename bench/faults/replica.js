import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

/** One `weir run`. */
export class Replica {
  /** Its route has started, and so has joined its group or can read its queue. */
  isRunning = false;
  /** The suite has asked for its end. */
  isDismissed = false;
  /** Gives the exit status, or the signal's name. */
  exited;
  url;
  #child;

  constructor({ build, config, onLine }) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("WEIR_")));
    const args = [join(build, "dist/bin/weir.js"), "run", "--config", config];
    this.#child = spawn(process.execPath, args, { env, stdio: ["ignore", "ignore", "pipe"] });
    this.exited = once(this.#child, "close").then(([status, signal]) => status ?? signal);
    createInterface(this.#child.stderr).on("line", (line) => {
      onLine(line);
      const { msg, url } = /^\{.*\}$/.test(line) ? JSON.parse(line) : {};
      if (msg === "started") this.url = url;
      if (msg === "running") this.isRunning = true;
    });
  }

  signal(name) {
    this.#child.kill(name);
  }

  kill() {
    return this.#end("SIGKILL");
  }

  async stop() {
    const status = await this.#end("SIGTERM");
    if (status !== 0) throw new Error(`a replica ended with ${status} after SIGTERM`);
  }

  /** The sum of a metric's series that hold `label`. It shows that a fault bit, and accounts for no message. */
  async metric(name, label = "") {
    const lines = (await (await fetch(`${this.url}/metrics`)).text()).split("\n");
    const series = lines.filter((line) => line.startsWith(`${name}{`) && line.includes(label));
    return series.reduce((sum, line) => sum + Number(line.slice(line.lastIndexOf(" "))), 0);
  }

  /** Resident megabytes, as the system counts them. Only Linux remembers a peak between two looks. */
  memory() {
    const { pid } = this.#child;
    const megabytes = (kibibytes) => Math.ceil((Number(kibibytes) * 1024) / 1e6);
    if (!existsSync("/proc/self/status")) {
      const now = megabytes(execFileSync("ps", ["-o", "rss=", "-p", String(pid)]));
      return { now, peak: now };
    }
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    return {
      now: megabytes(/VmRSS:\s*(\d+)/.exec(status)[1]),
      peak: megabytes(/VmHWM:\s*(\d+)/.exec(status)[1]),
    };
  }

  #end(signal) {
    this.isDismissed = true;
    this.signal(signal);
    return this.exited;
  }
}
