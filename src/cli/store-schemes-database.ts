import { isPinsName } from "../catalog/concept-files.js";
import { loadVersion } from "../catalog/sandbox.js";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { Usage } from "../semantic/usage.js";
import { usageOf } from "../semantic/usage-of.js";
import { actionOf } from "../store/semantic/records.js";
import { review } from "../store/semantic/review.js";
import { type Checked, Steward } from "../store/semantic/steward.js";
import type { Author } from "../store/semantic/vocabulary.js";
import type { Store } from "../store/store.js";
import type { SchemeHome } from "./store-schemes.js";

/** Whoever can write to the database is trusted, so what they push needs nobody's approval. */
export function schemesIn(store: Store, author: Author, options: CompileOptions): SchemeHome {
  const steward = new Steward({
    vocabulary: store.semantic,
    usages: () => usagesIn(store, options),
    review: (submitted) => review(submitted, options.extensions),
  });
  return {
    approved: () => store.semantic.schemes(),
    async push(changes, reason, { dryRun = false, force = false }) {
      const undone = (checked: Checked) => (force ? [] : reviewedAmong(checked));
      const checked = await steward.push(
        changes,
        reason,
        author,
        (each) => !dryRun && undone(each).length === 0,
      );
      return {
        outcome: "approved",
        difference: checked.edits.map((edit) => ({ id: edit.id, action: actionOf(edit) })),
        problems: [...checked.problems, ...undone(checked)],
        warnings: checked.warnings,
      };
    },
  };
}

/** A file that is behind the store must not undo what a proposal has brought. */
function reviewedAmong({ edits, against }: Checked): { message: string }[] {
  return edits.flatMap(({ id }) => {
    const last = against.revisions.get(id);
    if (!last || last.pushed) return [];
    return {
      message: `${id} is not as proposal ${last.proposal} left it. Pull the scheme, or replace that with --force.`,
    };
  });
}

async function usagesIn(store: Store, options: CompileOptions): Promise<Usage[]> {
  const usages: Usage[] = [];
  for (const version of (await store.contracts.snapshot())?.versions ?? []) {
    const binds = version.status !== "retired" && version.bundle.files.some(({ path }) => isPinsName(path));
    if (binds) usages.push(usageOf(await loadVersion(version, options)));
  }
  return usages;
}
