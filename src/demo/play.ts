import { writeFileSync } from "node:fs";
import { appendFile, open } from "node:fs/promises";
import { join } from "node:path";
import { LineSplitter } from "../transport/file/line-splitter.js";
import { LINE_FEED } from "../transport/file/splitter.js";
import { type Pace, ticks } from "./pace.js";
import { writePipeline } from "./pipeline.js";
import { type Letter, Screen } from "./screen.js";

export type DemoFiles = ReturnType<typeof demoFiles>;

/** Writes the configuration of an ordinary route between three files, which follows the store at this address, and of a pipeline. */
export function demoFiles(folder: string, address: string) {
  const [raw, valid, dlq] = ["orders.raw.jsonl", "orders.valid.jsonl", "orders.dlq.jsonl"];
  const from = { address: `file:${raw}`, follow: true };
  const route = { name: "orders", contract: "orders@^1", from, to: `file:${valid}`, dlq: `file:${dlq}` };
  const files = { folder, config: join(folder, "weir.yaml"), raw: join(folder, raw), dlq: join(folder, dlq) };
  // Short periods, so that there is a history to look at within a minute.
  const store = { address, report_period: "10s", save_interval: "2s", retention: { reports: "1d" } };
  const config = {
    contracts: address,
    store,
    log: { level: "error" },
    routes: [route],
    pipelines: [writePipeline(folder)],
  };
  writeFileSync(files.config, JSON.stringify(config, null, 2));
  for (const path of [files.raw, files.dlq]) writeFileSync(path, "");
  return files;
}

interface Stage {
  readonly files: DemoFiles;
  readonly url: string;
  /** The route's live counts. */
  readonly totals: Readonly<Record<string, number>>;
  readonly pace: Pace;
  readonly signal: AbortSignal;
}

/** Plays the producer, and shows what the route makes of its orders. */
export async function play({ files, url, totals, pace, signal }: Stage): Promise<void> {
  process.stdout.write(`Weir is checking generated orders against the contract orders@^1. Ctrl-C stops it.

  Console  ${url}/
  Metrics  ${url}/metrics
  Files    ${files.folder}

Amounts will soon come as text. To accept them, edit orders in the console: give amount
"coercion: coerce_to_float", and publish that as version 1.3.0. Then replay the dead letters.
The console also has the concepts that orders is bound to, and a pipeline to start.

`);
  const screen = new Screen(process.stdout);
  const dlq = await open(files.dlq, "r");
  const lines = new LineSplitter(LINE_FEED);
  let before = { all: 0, invalid: 0 };
  for await (const { story, orders, endsSecond } of ticks(pace, signal)) {
    await appendFile(files.raw, orders.map((order) => `${order}\n`).join(""));
    if (!endsSecond) continue;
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
    if (!signal.aborted) screen.show({ story, totals, violationRate, letters });
  }
  await dlq.close();
}
