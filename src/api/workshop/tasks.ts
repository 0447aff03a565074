// What the workshop does. Each task takes and gives plain data, and takes messages as the request's own text.

import { bundleOf } from "../../catalog/sandbox.js";
import { checkExamples } from "../../contract/examples.js";
import { problemsOf } from "../../contract/refusal.js";
import type { Problem } from "../../errors/load-error.js";
import { type DiffOptions, diffVersions } from "../../evolution/diff/diff.js";
import { JOBS, type JobName } from "../../publishing/jobs.js";
import { countBatch, reportOnCounts } from "../../quality/batch-report.js";
import type { ViolationCount } from "../../quality/report.js";
import type { Scheme } from "../../semantic/scheme.js";
import type { Outline } from "../shapes/contracts.js";
import type { BatchRequest, BatchValidated, Validated, ValidateRequest } from "../shapes/validation.js";
import { type Bench, type Handed, readExactly } from "./bench.js";
import { buildSource, restate } from "./build.js";
import { Judging } from "./judging.js";
import { differenceOf, outlineOf } from "./outline.js";
import { SEMANTIC_TASKS } from "./semantic-tasks.js";

interface Messages {
  readonly handed: Handed;
  readonly bodyText: string;
}

interface Checked {
  readonly contract: Outline | null;
  readonly problems: Problem[];
  readonly warnings: Problem[];
}

async function prepare<Body extends ValidateRequest | BatchRequest>(
  { handed, bodyText }: Messages,
  bench: Bench,
) {
  const body = readExactly<Body>(bodyText);
  return { body, judging: new Judging((await bench.load(handed)).contract, bench.options.limits, body) };
}

export const TASKS = {
  ...SEMANTIC_TASKS,

  outline: async (handed: Handed, bench: Bench) => outlineOf(await bench.load(handed)),

  restate: async (handed: Handed, bench: Bench) => restate((await bench.load(handed)).contract.definition),

  async check(handed: Handed, bench: Bench): Promise<Checked> {
    try {
      const version = await bench.load(handed);
      const { contract } = version;
      return {
        contract: outlineOf(version),
        problems: [...checkExamples(contract)],
        warnings: [...contract.warnings],
      };
    } catch (error) {
      return { contract: null, problems: [...problemsOf(error)], warnings: [] };
    }
  },

  async build({ bodyText, schemes }: { bodyText: string; schemes: readonly Scheme[] }, bench: Bench) {
    const source = buildSource(readExactly(bodyText));
    return { source, contract: outlineOf(await bench.load({ bundle: bundleOf(source), schemes })) };
  },

  async diff({ older, newer, ...options }: { older: Handed; newer: Handed } & DiffOptions, bench: Bench) {
    return differenceOf(
      diffVersions({ older: await bench.load(older), newer: await bench.load(newer) }, options),
    );
  },

  async validate(messages: Messages, bench: Bench): Promise<Validated> {
    const { body, judging } = await prepare<ValidateRequest>(messages, bench);
    return {
      contract: judging.id,
      ...(body.text === undefined ? judging.ofValue(body.value) : judging.ofText(body.text)),
    };
  },

  async validateBatch(messages: Messages, bench: Bench): Promise<BatchValidated> {
    const { body, judging } = await prepare<BatchRequest>(messages, bench);
    const results = body.values.map((value) => judging.ofValue(value));
    const invalidCount = results.filter(({ valid }) => !valid).length;
    return {
      contract: judging.id,
      valid: invalidCount === 0,
      validCount: results.length - invalidCount,
      invalidCount,
      results,
    };
  },

  async measure(messages: Messages, bench: Bench) {
    const { body, judging } = await prepare<BatchRequest>(messages, bench);
    const causes = new Map<string, ViolationCount>();
    const counts = countBatch(judging.contract, body.values, Date.now(), (value, ruleResults) => {
      const verdict = judging.judge(value, ruleResults);
      for (const { code, label: path, rule, severity } of verdict.findings) {
        const key = JSON.stringify([code, path, rule, severity]);
        causes.set(key, { code, path, rule, severity, count: (causes.get(key)?.count ?? 0) + 1 });
      }
      return verdict;
    });
    const report = reportOnCounts(judging.contract, counts);
    return { contract: judging.id, report, counts: [...counts], causes: [...causes.values()] };
  },

  // Loaded late, as it brings every transport's options along.
  checkPipeline: async (source: string) => (await import("../pipeline-check.js")).checkPipeline(source),

  publishing: ({ job, input }: { job: JobName; input: unknown }, bench: Bench): Promise<unknown> =>
    JOBS[job](input as never, bench.options),
};
export type Tasks = typeof TASKS;
