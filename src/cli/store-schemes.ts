// How `weir store` carries concept schemes.

import type { Problem } from "../errors/load-error.js";
import { printable } from "../evolution/diff/report/text.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Change } from "../store/semantic/changes.js";
import { schemeOf } from "../store/semantic/records.js";
import { jsonEqual } from "../value/json-value.js";
import { say, tell } from "./command.js";

export interface PushFlags {
  readonly dryRun?: boolean;
  /** Replace what a reviewed proposal has changed. */
  readonly force?: boolean;
}

export interface PushedSchemes {
  readonly outcome: "approved" | "proposed";
  /** Of one that awaits approval. */
  readonly proposal?: number | undefined;
  readonly difference: readonly { readonly id: string; readonly action: string }[];
  /** With any, nothing was stored. */
  readonly problems: readonly Pick<Problem, "message">[];
  readonly warnings: readonly Pick<Problem, "message">[];
}

/** A database, or a Weir server. */
export interface SchemeHome {
  approved(): Promise<readonly Scheme[]>;
  push(changes: readonly Change[], reason: string, flags: PushFlags): Promise<PushedSchemes>;
}

/** All as one change, since they may name each other. False if they are refused. */
export async function pushSchemes(
  home: SchemeHome,
  schemes: readonly Scheme[],
  approved: readonly Scheme[],
  flags: PushFlags,
): Promise<boolean> {
  const differing = schemes.filter((own) => !approved.some((other) => jsonEqual(own, other)));
  const changes = differing.map(
    (each): Change => ({ action: "import_scheme", source: JSON.stringify(each) }),
  );
  const pushed = changes.length > 0 ? await home.push(changes, "Pushed from files.", flags) : undefined;
  for (const own of schemes) {
    const said = (outcome: string, about = "") => say(`${outcome.padEnd(9)}  scheme ${own.scheme}${about}`);
    if (!pushed || !differing.includes(own)) said("unchanged");
    else if (pushed.problems.length > 0) said("refused");
    else {
      const actions = pushed.difference.flatMap(({ id, action }) =>
        id !== own.scheme && schemeOf(id) === own.scheme ? action : [],
      );
      const counts = ["added", "changed", "removed"].flatMap((action) => {
        const count = actions.filter((each) => each === action).length;
        return count > 0 ? `${count} ${action}` : [];
      });
      said(pushed.outcome, ` (${counts.join(", ") || "its details"})`);
    }
  }
  for (const { message } of pushed?.problems ?? []) say(printable(message));
  for (const { message } of pushed?.warnings ?? []) tell(printable(`warning: ${message}`));
  if (pushed?.proposal !== undefined)
    tell(`proposal ${pushed.proposal} awaits approval, and binds nothing until then`);
  return !pushed || pushed.problems.length === 0;
}
