import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { until, within } from "../faults/until.js";

const TICKS_PER_SECOND = 100;
const LOG_LINES = 15;

function cpuSecondsIn(stat) {
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

/** A contender's process, measured from outside through Linux's /proc. */
export class Subject {
  /** Milliseconds from the spawn to each first log line, by its `msg`. */
  loggedAfter = new Map();
  #name;
  #child;
  #exited;
  #url;
  #log = [];
  #failure = new AbortController();

  constructor(name, [command, ...args]) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !key.startsWith("WEIR_")));
    const spawnedAt = performance.now();
    this.#name = name;
    this.#child = spawn(command, args, { env, stdio: ["ignore", "pipe", "pipe"] });
    // A stopped process would outlive the benchmark for ever.
    const kill = () => this.#child.kill("SIGKILL");
    process.once("exit", kill);
    this.#exited = once(this.#child, "close")
      .then(([status, signal]) => status ?? signal, String)
      .then((status) => {
        process.off("exit", kill);
        this.#failure.abort(new Error(`it ended with ${status}`));
      });
    for (const stream of [this.#child.stdout, this.#child.stderr])
      createInterface(stream).on("line", (line) => {
        this.#log = [...this.#log.slice(-LOG_LINES), line];
        const { msg, url } = /^\{".*\}$/.test(line) ? JSON.parse(line) : {};
        if (msg === "started") this.#url = url;
        if (!this.loggedAfter.has(msg)) this.loggedAfter.set(msg, performance.now() - spawnedAt);
      });
  }

  /** As `until`, but fails with the process's last words. */
  async until(what, check, options) {
    try {
      return await until(what, check, { signal: this.#failure.signal, patienceMs: 180_000, ...options });
    } catch (cause) {
      throw this.#withLastWords(cause);
    }
  }

  running() {
    return this.until("it runs", () => this.loggedAfter.has("running"));
  }

  freeze() {
    this.#child.kill("SIGSTOP");
  }

  thaw() {
    this.#child.kill("SIGCONT");
  }

  /** Only Weir has metrics. */
  async scrape() {
    if (this.#url === undefined) return;
    const response = await fetch(`${this.#url}/metrics`, { headers: { connection: "close" } });
    if (!(await response.text()).includes("weir_messages_total")) throw new Error("a scrape gave no metrics");
  }

  /** User and system time of every thread. */
  cpuSeconds() {
    return cpuSecondsIn(readFileSync(this.#proc("stat"), "utf8"));
  }

  /** The part of that which a JVM's compilers took. Call it while frozen, so that no thread ends meanwhile. */
  compilerSeconds() {
    return readdirSync(this.#proc("task"))
      .map((thread) => readFileSync(this.#proc(`task/${thread}/stat`), "utf8"))
      .filter((stat) => stat.includes(" CompilerThre"))
      .reduce((sum, stat) => sum + cpuSecondsIn(stat), 0);
  }

  /** Resident megabytes: now, and the most since `forgetPeak`. */
  memory() {
    const status = readFileSync(this.#proc("status"), "utf8");
    const megabytes = (name) => (Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)[1]) * 1024) / 1e6;
    return { now: megabytes("VmRSS"), peak: megabytes("VmHWM") };
  }

  forgetPeak() {
    writeFileSync(this.#proc("clear_refs"), "5");
  }

  /** Gently at first, so that Node writes a profile that was asked for. */
  async stop() {
    this.#child.kill("SIGTERM");
    this.thaw();
    await within(60_000, "it ends", this.#exited).catch(() => this.#child.kill("SIGKILL"));
    await this.#exited;
  }

  #withLastWords(cause) {
    return new Error(`${this.#name}: ${cause.message}\n${this.#log.join("\n")}`, { cause });
  }

  #proc(file) {
    const { aborted, reason } = this.#failure.signal;
    if (aborted) throw this.#withLastWords(reason);
    return `/proc/${this.#child.pid}/${file}`;
  }
}
