import { z } from "zod";
import type { Problem } from "../errors/load-error.js";
import { closest, didYouMean } from "../errors/suggest.js";
import { isJsonObject } from "../value/json-value.js";
import { formatPath, type PathSegment } from "../value/path.js";
import type { Document } from "./document.js";
import { describeIssue, kindOf, listOf, NOT_VALID } from "./issue-text.js";
import { valueAt } from "./value-at.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PathSegment[];

/**
 * Checks `value`, which stands at `at` in the document, and words zod's issues for the person who wrote it.
 * No message quotes a value, which may be a secret.
 */
export function checkShape<T>(
  schema: z.ZodType<T>,
  value: unknown,
  document: Document,
  at: Path = [],
): { ok: true; value: T } | { ok: false; problems: Problem[] } {
  // A finished issue no longer knows its schema, so the keys that were allowed are noted on the way.
  const allowedKeys = new Map<readonly string[], string[]>();
  const result = schema.safeParse(value, {
    error(issue) {
      if (issue.code === "unrecognized_keys" && issue.inst instanceof z.ZodObject) {
        allowedKeys.set(issue.keys, Object.keys(issue.inst.shape));
      }
      return describeIssue(issue);
    },
  });
  if (result.success) return { ok: true, value: result.data };

  const problems: Problem[] = [];
  const report = (path: Path, message: string, atKey = false): void => {
    problems.push(document.problemAt([...at, ...path], message, { atKey }));
  };

  function explain(issue: Issue, base: Path): void {
    const path = [...base, ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))];
    const subject = at.length + path.length === 0 ? "the document" : formatPath([...at, ...path]);
    const parent = valueAt(value, path.slice(0, -1));
    if (issue.code === "unrecognized_keys") {
      const allowed = allowedKeys.get(issue.keys) ?? [];
      for (const key of issue.keys) report([...path, key], unknownKey(key, allowed), true);
    } else if (issue.code !== "custom" && isJsonObject(parent) && valueAt(value, path) === undefined) {
      const unknown = Object.keys(parent).filter((key) => [...allowedKeys.keys()].flat().includes(key));
      // A misspelt key is one mistake, and is reported as unknown.
      if (!closest(String(path.at(-1)), unknown)) report(path, `${subject} is missing.`);
    } else if (issue.code === "invalid_union" && issue.errors.length > 0) {
      const branch = closestBranch(issue.errors);
      if (branch) for (const inner of branch) explain(inner, path);
      else report(path, sentence(subject, noBranchFits(issue, valueAt(value, path))));
    } else if (issue.code === "invalid_key") {
      report(path, sentence(`the key ${subject}`, issue.issues[0]?.message ?? issue.message), true);
    } else {
      report(path, sentence(subject, issue.message));
    }
  }

  for (const issue of result.error.issues) explain(issue, []);
  return { ok: false, problems: problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
}

function unknownKey(key: string, allowed: readonly string[]): string {
  const few = allowed.length > 0 && allowed.length <= 10;
  const hint = didYouMean(key, allowed) || (few ? ` The keys here are ${listOf(allowed, "and")}.` : "");
  return `unknown key ${JSON.stringify(key)}.${hint}`;
}

/** A message is either a predicate, as "must be a list", or says all by itself. */
function sentence(subject: string, message: string): string {
  const joint = /^(must|is|are|needs|has|holds|takes|cannot|can|may|does|names)\b/.test(message) ? " " : ": ";
  return `${subject}${joint}${message}${/[.?]$/.test(message) ? "" : "."}`;
}

const rejectsOutright = (issue: Issue): boolean =>
  issue.path.length === 0 &&
  (issue.code === "invalid_type" ||
    issue.code === "invalid_value" ||
    (issue.code === "invalid_union" && issue.errors.length > 0 && !closestBranch(issue.errors)));

/** Of the branches that take this kind of value at all, the one with least to say against it. */
function closestBranch(branches: readonly (readonly Issue[])[]): readonly Issue[] | undefined {
  const weight = (issues: readonly Issue[]): number =>
    issues.reduce((sum, issue) => sum + (issue.code === "unrecognized_keys" ? issue.keys.length : 1), 0);
  return branches.filter((issues) => !issues.some(rejectsOutright)).sort((a, b) => weight(a) - weight(b))[0];
}

function noBranchFits(issue: z.core.$ZodIssueInvalidUnion, value: unknown): string {
  if (issue.message !== NOT_VALID) return issue.message;
  const words = issue.errors.flat().flatMap((inner) => (inner.code === "invalid_value" ? inner.values : []));
  const hint = typeof value === "string" ? didYouMean(value, words.map(String)) : "";
  return `must be ${listOf([...new Set(alternatives(issue))], "or")}.${hint}`;
}

function alternatives(issue: Issue): string[] {
  if (issue.code === "invalid_type") return [kindOf(issue.expected)];
  if (issue.code === "invalid_value") return issue.values.map(String);
  if (issue.code !== "invalid_union") return [];
  return issue.errors.flat().filter(rejectsOutright).flatMap(alternatives);
}
