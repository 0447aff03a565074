import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Fleet } from "./fleet.js";
import { Ledger } from "./ledger.js";
import { CONTRACT, Numbering } from "./numbering.js";
import { seededRandom } from "./random.js";
import { Traffic } from "./traffic.js";
import { until, within } from "./until.js";

/** Each way. On bare loopback a batch is over so soon that most faults would meet an idle route. */
const LATENCY_MS = 10;
/** Nothing but a write of messages is this large. */
const WRITE_BYTES = 1500;
const WRITE_PATIENCE_MS = 60_000;

/** One fault on one route: its ends, replicas, traffic and ledger. A fault's `strike` is handed this. */
export class Trial {
  /** The longest recovery so far, in seconds. */
  recovery;
  #failed = new AbortController();
  #log;

  /** `setting` is `{ name, fault, route, size, seed, build, folder, brokers }`. */
  static async open(setting) {
    const trial = new Trial(setting);
    await trial.#open(setting);
    return trial;
  }

  constructor({ fault, route, size, seed, build, folder }) {
    mkdirSync(folder, { recursive: true });
    this.#log = join(folder, "trial.log");
    this.route = route;
    this.size = size;
    this.random = seededRandom(`${seed} ${fault.name} ${route.name}`);
    this.numbering = new Numbering(size);
    this.ledger = new Ledger(this.numbering);
    const { note, fail } = this;
    const config = join(folder, "weir.yaml");
    this.fleet = new Fleet({ build, config, note, fail, signal: this.#failed.signal });
  }

  note = (text) => appendFileSync(this.#log, `${new Date().toISOString()} ${text}\n`);

  /** Ends the trial at its next wait. */
  fail = (error) => this.#failed.abort(error);

  throwIfFailed() {
    this.#failed.signal.throwIfAborted();
  }

  until(what, check, options) {
    this.note(`waiting until ${what}`);
    return until(what, check, { ...options, signal: this.#failed.signal });
  }

  /** For a fault that lasts. */
  pause(milliseconds) {
    return sleep(milliseconds);
  }

  /** A seeded pause of less than this long. */
  randomPause(milliseconds) {
    return sleep(this.random.below(milliseconds));
  }

  /** Returns the moment that a write of Weir's has reached a broker, before its answer. */
  async midWrite(proxies = this.proxies) {
    const done = new AbortController();
    const writes = proxies.map((proxy) => proxy.nextRequest(WRITE_BYTES, done.signal));
    await within(WRITE_PATIENCE_MS, "Weir writes", Promise.race(writes)).finally(() => done.abort());
  }

  /** Starts a fault, and waits until Weir reports that it has failed because of it. */
  async bite(start, role) {
    const before = await this.fleet.failures(role);
    await start();
    await this.until("Weir meets the fault", async () => (await this.fleet.failures(role)) > before);
  }

  /** Waits until Weir has acknowledged what was sent so far, and more. */
  caughtUp() {
    return this.until("the route has caught up", this.from.mark(this.fleet.replicas.length));
  }

  /** Call it when a fault ends. It times the catching up. */
  async recover(done = this.caughtUp()) {
    const start = performance.now();
    await done;
    this.recovery = Math.max(this.recovery ?? 0, (performance.now() - start) / 1000);
  }

  async #open({ name, fault, route, size, folder, brokers }) {
    const replicas = () => this.fleet.replicas;
    const setting = { brokers, fault, folder, replicas, numbering: this.numbering, group: `weir.${name}` };
    const ends = await Promise.all([
      route.from.source(`${name}-raw`, setting),
      route.to.sink(`${name}-valid`, setting),
      route.to.sink(`${name}-dlq`, setting),
    ]);
    [this.from, this.to, this.dlq] = ends;
    this.proxies = [...new Set(ends.flatMap(({ system }) => system?.proxies ?? []))];
    for (const proxy of this.proxies) proxy.delay(fault.latencyMs ?? LATENCY_MS);
    this.traffic = new Traffic(this.from, this.ledger, size.bytes);

    const [from, to, dlq] = ends.map(({ address }) => address);
    const delivery = route.exactlyOnce ? "exactly-once" : "at-least-once";
    const config = {
      contracts: "./contract.yaml",
      http: { port: 0 },
      ...this.from.connection,
      ...this.to.connection,
      routes: [{ name, contract: CONTRACT.name, from, to, dlq, delivery }],
    };
    writeFileSync(join(folder, "contract.yaml"), JSON.stringify(CONTRACT));
    writeFileSync(join(folder, "weir.yaml"), JSON.stringify(config, null, 2));
  }
}
