import { Replica } from "./replica.js";
import { until } from "./until.js";

/** The replicas of one route. One that ends unasked fails the trial. */
export class Fleet {
  #all = [];
  #settings;

  /** `settings` is `{ build, config, note, signal, fail }`. */
  constructor(settings) {
    this.#settings = settings;
  }

  /** Oldest first. */
  get replicas() {
    return this.#all.filter(({ isDismissed }) => !isDismissed);
  }

  /** Does not wait for it. */
  spawn() {
    const { build, config, note, fail } = this.#settings;
    const name = `replica ${this.#all.length + 1}`;
    const replica = new Replica({ build, config, onLine: (line) => note(`${name}: ${line}`) });
    this.#all.push(replica);
    replica.exited.then((status) => {
      note(`${name} ended with ${status}`);
      if (!replica.isDismissed) fail(new Error(`${name} ended by itself, with ${status}`));
    }, fail);
    return replica;
  }

  async start() {
    const replica = this.spawn();
    await this.running();
    return replica;
  }

  running() {
    return until("the replicas run", () => this.replicas.every(({ isRunning }) => isRunning), this.#settings);
  }

  /** Rises when a replica halts, or reports a failure: of `from`, `to` or `dlq`, or of any. */
  async failures(role) {
    const counts = await Promise.all(
      this.replicas.flatMap((replica) => [
        replica.metric("weir_delivery_errors_total", role && `role="${role}"`),
        replica.metric("weir_route_state", 'state="halted"'),
      ]),
    );
    return counts.reduce((sum, count) => sum + count, 0);
  }

  stop() {
    return Promise.all(this.replicas.map((replica) => replica.stop()));
  }

  kill() {
    return Promise.all(this.#all.map((replica) => replica.kill()));
  }
}
