import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CONTENDERS } from "./contenders.js";
import { orders } from "./messages.js";
import { Subject } from "./subject.js";

const POLL_MS = 15;

export const DEFAULT_SETUP = {
  system: "kafka",
  format: "json",
  compression: "none",
  exactlyOnce: false,
  partitions: 6,
  routeCount: 1,
};

/**
 * Runs `work` with contenders that live across its rounds, each in a lane: its process, group and topics.
 * All are frozen but the one whose turn it is. An entry is `{ name, contender, setup, ownInput }`.
 */
export async function withHeat(broker, entries, options, work) {
  const heat = new Heat(broker, entries, options);
  try {
    await heat.open();
    return await work(heat);
  } finally {
    await heat.close();
  }
}

const topicsOf = ({ routes }) => routes.flatMap(({ from, to, dlq }) => [from, to, dlq]);

class Heat {
  lanes;
  #broker;
  #options;
  #folder = mkdtempSync(join(tmpdir(), "weir-bench-"));
  #topics = new Set();
  #rounds = 0;

  constructor(broker, entries, options) {
    const prefix = `bench-${randomBytes(4).toString("hex")}`;
    this.#broker = broker;
    this.#options = options;
    this.lanes = entries.map(({ contender, name = contender, setup: given, ownInput }, index) => {
      const setup = { ...DEFAULT_SETUP, ...given };
      const namespace = `${prefix}-${index}`;
      const { checks = true, isJvm = false } = CONTENDERS[contender];
      const input = ownInput || isJvm || !broker.sharesInput ? namespace : prefix;
      const routes = Array.from({ length: setup.routeCount }, (_, n) => ({
        name: `route-${n}`,
        from: `${input}-raw-${n}`,
        to: `${namespace}-valid-${n}`,
        dlq: `${namespace}-dlq-${n}`,
      }));
      const place = { address: broker.address, folder: join(this.#folder, namespace), namespace };
      return {
        ...place,
        name,
        contender,
        setup,
        checks,
        isJvm,
        routes,
        group: `${namespace}.route-0`,
        sent: 0,
        share: 1,
      };
    });
  }

  async open() {
    for (const lane of this.lanes) {
      const missing = topicsOf(lane).filter((topic) => !this.#topics.has(topic));
      await this.#broker.create(missing, lane.setup);
      for (const topic of missing) this.#topics.add(topic);
      await this.start(lane);
      lane.subject.freeze();
    }
  }

  async start(lane) {
    lane.subject = new Subject(lane.name, await CONTENDERS[lane.contender].command(lane, this.#options));
    await lane.subject.running();
  }

  /** Chooses the messages of the rounds that follow. */
  async use(messages, lanes = this.lanes) {
    for (const lane of lanes) {
      const described = { ...messages, format: lane.setup.format, types: lane.setup.types };
      lane.pool = JSON.stringify(described);
      if (lane.pool !== lanes[lanes.indexOf(lane) - 1]?.pool)
        await this.#broker.define(lane.pool, orders(described));
    }
  }

  /** Lets each contender drain a backlog of `size` messages. Gives the figures of each lane, by its name. */
  async round(size, lanes = this.lanes) {
    const fed = new Set();
    return this.#turns(size, lanes, async (lane, shares) => {
      for (const share of shares.filter(({ from }) => !fed.has(from))) {
        fed.add(share.from);
        await this.#broker.feed(share);
      }
      const { subject } = lane;
      const count = shares[0].count * shares.length;
      subject.forgetPeak();
      const [cpuBefore, start] = [subject.cpuSeconds(), performance.now()];
      subject.thaw();
      const isDrained = () => this.#broker.isDrained(lane, count);
      await Promise.all([subject.scrape(), subject.until("it drains", isDrained, { pollMs: POLL_MS })]);
      const seconds = (performance.now() - start) / 1000;
      return { count, seconds, cpuSeconds: subject.cpuSeconds() - cpuBefore, peakMb: subject.memory().peak };
    });
  }

  /** Sends each contender `size` messages at a fixed rate. Its lane needs `ownInput`. */
  async pacedRound(size, perSecond) {
    return this.#turns(size, this.lanes, async ({ subject }, [share]) => {
      const cpuBefore = subject.cpuSeconds();
      subject.thaw();
      const [delays] = await Promise.all([this.#broker.latency({ ...share, perSecond }), subject.scrape()]);
      return { ...delays, cores: (subject.cpuSeconds() - cpuBefore) / (size / perSecond) };
    });
  }

  async close() {
    for (const { subject } of this.lanes) await subject?.stop();
    rmSync(this.#folder, { recursive: true, force: true });
    await this.#broker.delete([...this.#topics]);
  }

  async #turns(size, lanes, measure) {
    const figures = Object.fromEntries(lanes.map(({ name }) => [name, undefined]));
    // Another lane goes first in each round.
    const shift = this.#rounds++ % lanes.length;
    for (const lane of [...lanes.slice(shift), ...lanes.slice(0, shift)]) {
      const { pool, checks, routes, sent: first, setup } = lane;
      const count = Math.ceil((size * lane.share) / routes.length);
      const shares = routes.map((route) => ({
        ...route,
        pool,
        checks,
        first,
        count,
        compression: setup.compression,
      }));
      lane.sent += count;
      figures[lane.name] = await measure(lane, shares);
      lane.subject.freeze();
      for (const share of shares)
        await this.#broker.verify(share).catch((cause) => {
          throw new Error(`${lane.name} wrote the wrong output: ${cause.message}`, { cause });
        });
    }
    await this.#broker.trim([...new Set(lanes.flatMap(topicsOf))]);
    return figures;
  }
}
