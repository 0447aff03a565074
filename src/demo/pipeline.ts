import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Pipelines } from "../api/host.js";
import { nextOrder, phaseAt } from "./traffic.js";

const NAME = "large-orders";
const EXPORTED = "orders.export.jsonl";
const ORDERS = 600;
/** Few enough for the contract's threshold. */
const FAULT_SHARE = 0.005;

const PIPELINE = `name: ${NAME}
description: The large orders of an export, without personal data, for the finance team.
params:
  currency: { default: EUR, pattern: EUR|USD, description: Only orders in this currency. }
from: file:${EXPORTED}
contract: orders@^1
transforms:
  - filter: { sql: "currency = :currency AND amount >= 40" }
  - rename: { amount: total }
  - add: { exported_at: { sql: now() } }
  - select: [order_id, total, currency, exported_at]
to: { address: "file:${NAME}.csv", replace: true }
dlq: file:${NAME}.dlq.jsonl
`;

/** Writes a pipeline and the export that it reads, and gives the pipeline's file. */
export function writePipeline(folder: string): string {
  const ordinary = phaseAt(0, 1);
  const orders = Array.from({ length: ORDERS }, (_, index) => {
    const faultShare = (index + 1) % (1 / FAULT_SHARE) === 0 ? 1 : 0;
    return `${nextOrder({ ...ordinary, faultShare }, Math.random, Date.now())}\n`;
  });
  writeFileSync(join(folder, EXPORTED), orders.join(""));
  writeFileSync(join(folder, `${NAME}.yaml`), PIPELINE);
  return `${NAME}.yaml`;
}

/** So that there is a history to look at. */
export async function firstRuns(pipelines: Pipelines, signal: AbortSignal): Promise<void> {
  for (const currency of ["EUR", "USD"]) {
    if (signal.aborted) return;
    const run = await pipelines.start(NAME, { params: { currency } }, "demo").catch((error) => {
      if (!signal.aborted) throw error;
    });
    if (typeof run === "object") await run.finished;
  }
}
