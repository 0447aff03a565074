import { writeFileSync } from "node:fs";
import { appendFile, open } from "node:fs/promises";
import { join } from "node:path";
import { sleep } from "../transport/backoff.js";
import { LineSplitter } from "../transport/file/line-splitter.js";
import { LINE_FEED } from "../transport/file/splitter.js";
import { type Letter, Screen } from "./screen.js";
import { nextOrder, phaseAt } from "./traffic.js";

const TICKS_PER_SECOND = 5;
const ORDERS_PER_TICK = 10;

export type DemoFiles = ReturnType<typeof demoFiles>;

/** Writes the configuration of an ordinary route between three files. */
export function demoFiles(folder: string, contracts: string) {
  const [raw, valid, dlq] = ["orders.raw.jsonl", "orders.valid.jsonl", "orders.dlq.jsonl"];
  const from = { address: `file:${raw}`, follow: true };
  const route = { name: "orders", contract: "orders@^1", from, to: `file:${valid}`, dlq: `file:${dlq}` };
  const files = { folder, config: join(folder, "weir.yaml"), raw: join(folder, raw), dlq: join(folder, dlq) };
  const config = { contracts: contracts.replaceAll("${", "$$${"), log: { level: "error" }, routes: [route] };
  writeFileSync(files.config, JSON.stringify(config, null, 2));
  for (const path of [files.raw, files.dlq]) writeFileSync(path, "");
  return files;
}

interface Stage {
  readonly files: DemoFiles;
  readonly url: string;
  /** The route's live counts. */
  readonly totals: Readonly<Record<string, number>>;
  readonly seconds: number;
  readonly signal: AbortSignal;
}

/** Plays the producer, and shows what the route makes of its orders. */
export async function play({ files, url, totals, seconds, signal }: Stage): Promise<void> {
  process.stdout.write(
    `Weir is checking generated orders against the contract orders@^1. Ctrl-C stops it.\n\n  Metrics  ${url}/metrics\n  Files    ${files.folder}\n\n`,
  );
  const screen = new Screen(process.stdout);
  const dlq = await open(files.dlq, "r");
  const lines = new LineSplitter(LINE_FEED);
  let before = { all: 0, invalid: 0 };
  for (let second = 0; second < seconds && !signal.aborted; second++) {
    const phase = phaseAt(second);
    for (let tick = 0; tick < TICKS_PER_SECOND && !signal.aborted; tick++) {
      const orders = Array.from({ length: ORDERS_PER_TICK }, () => nextOrder(phase, Math.random, Date.now()));
      await appendFile(files.raw, `${orders.join("\n")}\n`);
      await sleep(1000 / TICKS_PER_SECOND, signal);
    }
    const now = {
      all: Object.values(totals).reduce((sum, count) => sum + count, 0),
      invalid: totals.invalid ?? 0,
    };
    const violationRate = (now.invalid - before.invalid) / Math.max(1, now.all - before.all);
    before = now;
    const { buffer, bytesRead } = await dlq.read({ buffer: Buffer.alloc(1024 * 1024) });
    const letters = lines
      .push(buffer.subarray(0, bytesRead))
      .map(({ bytes }) => JSON.parse(`${bytes}`) as Letter);
    if (!signal.aborted) screen.show({ story: phase.story, totals, violationRate, letters });
  }
  await dlq.close();
}
