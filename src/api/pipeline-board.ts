// The configuration's pipelines, as a caller may see them.

import { didYouMean } from "../errors/suggest.js";
import type { RunBrief } from "../pipeline/history/record.js";
import { sleep } from "../transport/backoff.js";
import { isJsonObject } from "../value/json-value.js";
import { isSecretName, MASK, maskUrls } from "../value/secrets.js";
import { type Caller, mayUse } from "./caller.js";
import type { Host, PipelineEntry } from "./host.js";
import { maskText } from "./pipeline-masking.js";
import { Refusal } from "./problem.js";
import type { RunBoard } from "./run-board.js";

const STORE_WAIT_MS = 2000;

export async function pipelinesOf({ pipelines }: Host, caller: Caller): Promise<PipelineEntry[]> {
  return ((await pipelines?.list()) ?? []).filter(({ team }) => mayUse(caller, team));
}

export async function pipelineNamed(name: string, host: Host, caller: Caller): Promise<PipelineEntry> {
  const all = await pipelinesOf(host, caller);
  const found = all.find((entry) => entry.name === name);
  if (found) return found;
  const names = all.map((entry) => entry.name);
  throw new Refusal("not_found", `there is no pipeline named "${name}".${didYouMean(name, names)}`);
}

function addressIn(written: unknown): string | null {
  const address = isJsonObject(written) ? written.address : written;
  return typeof address === "string" ? maskText(address) : null;
}

export function describePipeline({ name, description, written, params, problems }: PipelineEntry) {
  return {
    ...{ name, from: addressIn(written.from), to: addressIn(written.to), dlq: addressIn(written.dlq) },
    incremental: isJsonObject(written.from) && Boolean(written.from.incremental),
    description: description && maskText(description),
    params: params.map((param) => {
      const secret = isSecretName(param.name);
      return { ...param, secret, default: param.default && (secret ? MASK : maskText(param.default)) };
    }),
    problems: problems.map((problem) => maskUrls(problem)),
  };
}

/** Undefined if the store is down or slow, which must not keep anyone from seeing or starting a pipeline. */
async function ifToHand<T>(reading: Promise<T>): Promise<T | undefined> {
  const answered = new AbortController();
  const late = sleep(STORE_WAIT_MS, answered.signal).then(() => undefined);
  return Promise.race([reading.catch(() => undefined), late]).finally(() => answered.abort());
}

/** Without the store's answer, it goes by this process's runs. */
export async function lastRunsOf(entries: readonly PipelineEntry[], runs: RunBoard, caller: Caller) {
  async function read(): Promise<RunBrief[]> {
    const running = await runs.running();
    const newest = entries.map(({ name }) =>
      runs.stored({ pipeline: name, team: caller.team, dryRun: false, limit: 1 }),
    );
    const found = [...running, ...(await Promise.all(newest)).flatMap(({ items }) => items)];
    return found.sort((a, b) => b.startedAt.localeCompare(a.startedAt));
  }
  const known = ((await ifToHand(read())) ?? runs.own()).filter(({ team }) => mayUse(caller, team));
  return ({ name }: PipelineEntry) => {
    const its = known.filter(({ pipeline }) => pipeline === name);
    const running = its.find(({ status }) => status === "running")?.id ?? null;
    return { lastRun: its.find(({ dryRun }) => !dryRun) ?? null, running };
  };
}

/** A run that writes, in another process that shares the store. It is no lock: two may start at the same moment. */
export async function runningElsewhere(name: string, runs: RunBoard): Promise<RunBrief | undefined> {
  const running = await ifToHand(runs.running());
  const own = new Set(runs.own().map(({ id }) => id));
  return running?.find(({ id, pipeline, dryRun }) => pipeline === name && !dryRun && !own.has(id));
}
