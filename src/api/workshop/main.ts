// The workshop's process. It ends when the process that started it does.

import { loadExtensions } from "../../catalog/load-extensions.js";
import { Refusal, refusalOf } from "../problem.js";
import { Bench } from "./bench.js";
import { TASKS } from "./tasks.js";
import { type Job, READY, type Reply } from "./workshop.js";

/** The routes' process has to read and send it. */
const LARGEST_ANSWER = 4 * 1024 * 1024;

let bench: Bench | undefined;

async function answer({ task, input, settings: { limits, extensions } }: Job): Promise<Reply> {
  try {
    bench ??= new Bench(limits, extensions === undefined ? undefined : await loadExtensions(extensions));
    const json = JSON.stringify(await TASKS[task](input as never, bench));
    if (json.length <= LARGEST_ANSWER) return { json };
    throw new Refusal("too_costly", "the answer would be larger than 4 MiB. Ask for less at a time");
  } catch (error) {
    const tooDeep = error instanceof RangeError && error.message.includes("call stack");
    const refusal = tooDeep ? new Refusal("too_costly", "this is nested too deeply") : refusalOf(error);
    return refusal ? { refusal: refusal.details } : { bug: (error as Error)?.stack ?? String(error) };
  }
}

process.on("message", async (job: Job) => process.send?.(await answer(job)));
process.on("disconnect", () => process.exit());
process.send?.(READY);
