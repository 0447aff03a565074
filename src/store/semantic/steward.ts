import type { Problem } from "../../errors/load-error.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Usage } from "../../semantic/usage.js";
import type { Change } from "./changes.js";
import type { Edit, Proposal, ProposedEdit } from "./records.js";
import { NO_IMPACT, type Review, type Submitted } from "./review.js";
import type { Approved, Author, Vocabulary } from "./vocabulary.js";

/** How often an approval is checked again because another came first. */
const ROUNDS = 20;

export interface Checked extends Review {
  readonly edits: readonly ProposedEdit[];
  /** Its problems are that something has changed since its author saw it. */
  readonly stale: boolean;
  readonly against: Approved;
}

export type Outcome =
  | { readonly proposal: Proposal }
  | { readonly refused: "invalid" | "conflict" | "forbidden"; readonly problems: readonly Problem[] };

export interface StewardOptions {
  readonly vocabulary: Vocabulary;
  /** Of every version that is known. */
  usages(): Promise<readonly Usage[]>;
  /** `review`, wherever it runs. */
  review(submitted: Submitted): Promise<Review> | Review;
}

/** The only way in which concepts enter a store and change in it. */
export class Steward {
  readonly #options: StewardOptions;
  readonly #vocabulary: Vocabulary;

  constructor(options: StewardOptions) {
    this.#options = options;
    this.#vocabulary = options.vocabulary;
  }

  /** What these would do now. Nothing is stored. */
  async check(changes: readonly Change[], asker: Author): Promise<Checked> {
    const against = await this.#vocabulary.approved();
    const seen = changes.flatMap((change) =>
      "revision" in change && change.revision !== undefined
        ? { id: change.concept, base: change.revision }
        : [],
    );
    return staleOf(seen, [], against) ?? this.#review({ changes }, against, asker);
  }

  /** What an open proposal would do now. */
  async recheck(number: number, asker: Author): Promise<Checked> {
    const edits = await this.#vocabulary.edits(number);
    const against = await this.#vocabulary.approved();
    return staleOf(edits, edits, against) ?? { ...(await this.#review({ edits }, against, asker)), edits };
  }

  async propose(checked: Checked, reason: string, author: Author): Promise<Outcome> {
    const { edits, problems, stale, owners = [null] } = checked;
    if (problems.length > 0) return { refused: stale ? "conflict" : "invalid", problems };
    if (edits.length === 0) return refusedFor("invalid", "proposal", "this would change nothing.");
    return { proposal: await this.#vocabulary.propose({ reason, edits, owners }, author) };
  }

  /** `barred` says why this approver may not, if so. */
  async approve(
    number: number,
    approver: Author,
    note: string | undefined,
    barred: (checked: Checked) => string | undefined,
  ): Promise<Outcome> {
    const file = `proposal ${number}`;
    for (let round = 0; round < ROUNDS; round++) {
      const checked = await this.recheck(number, approver);
      // After the check, to which a proposal that was approved meanwhile looks stale.
      const { state } = (await this.#vocabulary.proposal(number)) as Proposal;
      if (state !== "open") return refusedFor("conflict", file, `${file} is ${state} already.`);
      if (checked.problems.length > 0) return { refused: "conflict", problems: checked.problems };
      const why = barred(checked);
      if (why !== undefined) return refusedFor("forbidden", file, why);
      const proposal = await this.#vocabulary.approve(number, checked.against, approver, note);
      if (proposal) return { proposal };
    }
    throw tooBusy();
  }

  /** Stores them with no review, if they are sound and `accept` takes them. Gives what they did, or would have. */
  async push(
    changes: readonly Change[],
    reason: string,
    author: Author,
    accept: (checked: Checked) => boolean,
  ): Promise<Checked> {
    for (let round = 0; round < ROUNDS; round++) {
      const checked = await this.check(changes, author);
      const { edits, problems, against, owners = [null] } = checked;
      if (problems.length > 0 || edits.length === 0 || !accept(checked)) return checked;
      if (await this.#vocabulary.push({ reason, edits, owners }, against, author)) return checked;
    }
    throw tooBusy();
  }

  async #review(wanted: Submitted["wanted"], against: Approved, { team }: Author): Promise<Checked> {
    const usages = (await this.#options.usages()).filter(({ bindings }) => bindings.length > 0);
    const reviewed = await this.#options.review({ schemes: against.schemes, usages, team, wanted });
    const based = (edit: Edit) => ({ ...edit, base: against.revisions.get(edit.id)?.revision ?? 0 });
    return { ...reviewed, edits: reviewed.edits.map(based), stale: false, against };
  }
}

function staleOf(
  seen: readonly Pick<ProposedEdit, "id" | "base">[],
  edits: readonly ProposedEdit[],
  against: Approved,
): Checked | undefined {
  const problems = seen.flatMap(({ id, base }) => {
    const now = against.revisions.get(id);
    if (!now || now.revision === base) return [];
    const what = now.value ? (base === 0 ? "added" : "changed") : "removed";
    const message = `${id} was ${what} meanwhile, by proposal ${now.proposal}. Propose again from what it is now.`;
    return { file: id, message };
  });
  if (problems.length === 0) return undefined;
  return {
    edits,
    problems: problems.slice(0, 50),
    warnings: [],
    impact: NO_IMPACT,
    stale: true,
    against,
  };
}

const refusedFor = (
  refused: "invalid" | "conflict" | "forbidden",
  file: string,
  message: string,
): Outcome => ({
  refused,
  problems: [{ file, message }],
});

const tooBusy = () => new WeirError("unavailable", "too many others are changing concepts. Try again.");
