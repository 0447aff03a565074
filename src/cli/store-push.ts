import semver from "semver";
import { formatProblem, type Problem } from "../errors/load-error.js";
import { printable } from "../evolution/diff/report/text.js";
import type { Packed } from "../publishing/pack.js";
import { type Refused, refused, type Verdict } from "../publishing/verdict.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Standing } from "../store/contracts.js";
import { counted, type ExitStatus, say, tell, tellWarnings } from "./command.js";
import { type PushFlags, pushSchemes } from "./store-schemes.js";
import type { Session } from "./store-session.js";

export const standingText = ({ status, sunset }: Standing): string =>
  sunset === undefined ? status : `${status}, sunset ${sunset}`;

export function sayVerdict(id: string, verdict: Verdict, fileNames?: Packed["fileNames"]): void {
  const about = verdict.outcome === "refused" ? "" : ` (${standingText(verdict)})`;
  say(printable(`${verdict.outcome.padEnd(9)}  ${id}${about}`));
  for (const { details = [], ...problem } of verdict.outcome === "refused" ? verdict.problems : []) {
    const file = fileNames?.get(problem.file) ?? problem.file;
    say([formatProblem({ ...problem, file }), ...details].map(printable).join("\n"));
  }
}

/** 1 where the contract is at fault, and 2 where the command could not do its job. */
export const statusOf = ({ reason }: Refused): ExitStatus =>
  reason === "forbidden" || reason === "not_found" ? 2 : 1;

interface Found {
  readonly packed: readonly Packed[];
  readonly schemes: readonly Scheme[];
  /** They have been printed. */
  readonly warnings: readonly Problem[];
}

/** The schemes go first. If they are refused, no version may be fixed to their definitions. */
export async function pushFound(
  session: Session,
  found: Found,
  approved: readonly Scheme[],
  flags: PushFlags,
): Promise<ExitStatus> {
  const { dryRun = false } = flags;
  if (!(await pushSchemes(session.schemes, found.schemes, approved, flags))) {
    tell("nothing was published");
    return 1;
  }
  if (dryRun && found.packed.length === 0) tell("Dry run: nothing was written");
  return pushAll(session, found, dryRun);
}

/** Takes them lowest first. A refusal holds back that contract's later versions, which could never be taken back. */
async function pushAll(session: Session, { packed, warnings }: Found, dryRun: boolean): Promise<ExitStatus> {
  const outcomes = new Map<string, number>();
  const told = new Set(warnings.map(({ message }) => message));
  const heldBack = new Set<string>();
  /** By name, the last version that a real run would have released by now. */
  const unpublished = new Map<string, Packed>();
  let exit: ExitStatus = 0;
  for (const own of packed) {
    const { name, version, status, sunset, bundle } = own;
    let outcome = "skipped";
    if (heldBack.has(name)) say(printable(`skipped    ${name} ${version}`));
    else {
      let verdict = await session.publisher.publish(
        { bundle, name, standing: { status, sunset } },
        session.actor,
        { dryRun },
      );
      const before = unpublished.get(name);
      if (before && verdict.outcome === "published") {
        const problems = await session.checks.run("promises", { before, own, now: Date.now() });
        if (problems.length > 0) verdict = refused("incompatible", problems);
      }
      sayVerdict(`${name} ${version}`, verdict, own.fileNames);
      const news =
        verdict.outcome === "refused" ? [] : verdict.warnings.filter(({ message }) => !told.has(message));
      tellWarnings(
        news.map((each) => ({
          ...each,
          file: own.fileNames.get(each.file) ?? each.file,
          message: printable(each.message),
        })),
      );
      outcome = verdict.outcome;
      if (verdict.outcome === "refused") {
        heldBack.add(name);
        exit = Math.max(exit, statusOf(verdict)) as ExitStatus;
      } else if (dryRun && verdict.status !== "draft" && version !== "0.0.0" && !semver.prerelease(version)) {
        unpublished.set(name, own);
      }
    }
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
  }
  const sums = [...outcomes].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  if (packed.length > 0)
    tell(`${counted(packed.length, "version")}: ${sums}${dryRun ? ". Dry run: nothing was written" : ""}`);
  return exit;
}
