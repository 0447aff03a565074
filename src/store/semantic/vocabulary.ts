import { hash, randomUUID } from "node:crypto";
import { WeirError } from "../../errors/weir-error.js";
import type { Scheme } from "../../semantic/scheme.js";
import type { AuditLog } from "../audit-log.js";
import type { Change } from "../change.js";
import type { Page, PageQuery } from "../kind.js";
import type { Records } from "../records.js";
import { schemesOf } from "./entries.js";
import * as kinds from "./records.js";
import { type Proposal, type ProposalState, type ProposedEdit, type Revision, schemeOf } from "./records.js";

const READS = 10;

/** The approved schemes at one moment. */
export interface Approved {
  /** Differs after each approval; undefined before the first. */
  readonly stamp: string | undefined;
  readonly schemes: readonly Scheme[];
  /** The last of each scheme and concept, removed ones too. */
  readonly revisions: ReadonlyMap<string, Revision>;
}

export interface Author {
  readonly name: string;
  readonly team?: string | undefined;
}

export interface Draft {
  readonly reason: string;
  readonly edits: readonly ProposedEdit[];
  readonly owners: Proposal["owners"];
}

/** Concept schemes, and the proposals that change them. It stores what it is given; the checks are the Steward's. */
export class Vocabulary {
  readonly #records: Records;
  readonly #log: AuditLog;
  readonly #now: () => number;
  #known: Approved = { stamp: undefined, schemes: [], revisions: new Map() };

  constructor(records: Records, log: AuditLog, now: () => number) {
    this.#records = records;
    this.#log = log;
    this.#now = now;
  }

  async schemes(): Promise<readonly Scheme[]> {
    return (await this.approved()).schemes;
  }

  /** Costs one small read while nothing has changed, and then gives the same object. */
  async approved(): Promise<Approved> {
    const stampNow = async () => (await this.#records.get(kinds.HEAD, ["head"]))?.stamp;
    for (let read = 0; read < READS; read++) {
      const stamp = await stampNow();
      if (stamp === this.#known.stamp) return this.#known;
      const all = [...(await this.#records.all(kinds.SCHEMES)), ...(await this.#records.all(kinds.CONCEPTS))];
      // A scan takes several reads, and may have seen half of an approval.
      if (stamp !== (await stampNow())) continue;
      const schemes = schemesOf(new Map(all.flatMap(({ id, value }) => (value ? [[id, value]] : []))));
      this.#known = { stamp, schemes, revisions: new Map(all.map((each) => [each.id, each])) };
      return this.#known;
    }
    throw new WeirError("unavailable", "the concepts change faster than they can be read. Try again.");
  }

  /** Of a scheme's details or a concept, newest first. */
  history(id: string, { limit, cursor }: PageQuery = {}): Promise<Page<Revision>> {
    return this.#records.list(kinds.REVISIONS, { prefix: [id], descending: true, limit, cursor });
  }

  /** Newest first. */
  proposals(query: PageQuery & { readonly where?: (proposal: Proposal) => boolean } = {}) {
    return this.#records.list(kinds.PROPOSALS, { ...query, descending: true });
  }

  proposal(number: number): Promise<Proposal | undefined> {
    return this.#records.get(kinds.PROPOSALS, [number]);
  }

  async edits(number: number): Promise<readonly ProposedEdit[]> {
    return (await this.#records.get(kinds.EDITS, [number]))?.edits ?? [];
  }

  /** An open proposal of the same author with the same edits is given back, so that a retry adds none. */
  async propose(draft: Draft, author: Author): Promise<Proposal> {
    const digest = digestOf(draft);
    const where = (each: Proposal) =>
      each.state === "open" && each.digest === digest && each.proposedBy === author.name;
    const [same] = (await this.proposals({ where, limit: 1 })).items;
    return same ?? this.#records.change((change) => this.#open(change, draft, author));
  }

  /** Undefined, with nothing written, if it is no longer open. */
  close(number: number, state: "rejected" | "withdrawn", by: Author, note?: string) {
    return this.#records.change(async (change) => {
      const proposal = await change.get(kinds.PROPOSALS, [number]);
      return proposal?.state === "open" ? this.#decide(change, proposal, state, by, note) : undefined;
    });
  }

  /** Undefined, with nothing written, if it is no longer open, or the schemes are not those that it was checked against. */
  approve(number: number, checked: Approved, by: Author, note?: string): Promise<Proposal | undefined> {
    return this.#records.change(async (change) => {
      const proposal = await change.get(kinds.PROPOSALS, [number]);
      if (proposal?.state !== "open" || !(await isCurrent(change, checked))) return undefined;
      await this.#apply(change, proposal, await this.edits(number), by, false);
      return this.#decide(change, proposal, "approved", by, note);
    });
  }

  /** Proposes and approves in one change. Undefined as for `approve`. */
  push(draft: Draft, checked: Approved, by: Author): Promise<Proposal | undefined> {
    return this.#records.change(async (change) => {
      if (!(await isCurrent(change, checked))) return undefined;
      const proposal = await this.#open(change, draft, by);
      await this.#apply(change, proposal, draft.edits, by, true);
      return this.#decide(change, proposal, "approved", by);
    });
  }

  async #open(change: Change, draft: Draft, author: Author): Promise<Proposal> {
    const number = ((await change.get(kinds.COUNTERS, ["proposal"])) ?? 0) + 1;
    const proposal = { ...summaryOf(draft, author, this.#now()), number };
    change.put(kinds.COUNTERS, ["proposal"], number);
    change.put(kinds.PROPOSALS, [number], proposal);
    change.put(kinds.EDITS, [number], { weir: 1, edits: draft.edits });
    await this.#note(change, proposal, "proposed", author);
    return proposal;
  }

  async #apply(change: Change, proposal: Proposal, edits: Draft["edits"], by: Author, pushed: boolean) {
    for (const kind of [kinds.SCHEMES, kinds.CONCEPTS]) {
      const keys = edits.flatMap(({ id }) => (kinds.kindOf(id) === kind ? [[id]] : []));
      await change.getAll(kind, keys);
    }
    const { number, proposedBy } = proposal;
    const made = { at: this.#now(), proposal: number, proposedBy, approvedBy: by.name, pushed };
    for (const { id, base, after } of edits) {
      const revision: Revision = { weir: 1, id, revision: base + 1, value: after, ...made };
      change.put(kinds.kindOf(id), [id], revision);
      change.put(kinds.REVISIONS, [id, base + 1], revision);
    }
    change.put(kinds.HEAD, ["head"], { weir: 1, stamp: randomUUID() });
  }

  async #decide(change: Change, open: Proposal, state: ProposalState, by: Author, note?: string) {
    const proposal: Proposal = { ...open, state, decision: { by: by.name, at: this.#now(), note } };
    change.put(kinds.PROPOSALS, [open.number], proposal);
    await this.#note(change, proposal, state === "withdrawn" ? "withdrew" : state, by);
    return proposal;
  }

  #note(change: Change, { number, schemes, team }: Proposal, action: string, by: Author) {
    const details = { proposal: number, schemes: schemes.join(" ") };
    return this.#log.appendTo(change, { actor: by.name, action, team: by.team ?? team, details });
  }
}

const isCurrent = async (change: Change, { stamp }: Approved): Promise<boolean> =>
  (await change.get(kinds.HEAD, ["head"]))?.stamp === stamp;

const digestOf = ({ edits }: Draft): string => hash("sha256", JSON.stringify(edits));

function summaryOf(draft: Draft, { name, team }: Author, proposedAt: number): Omit<Proposal, "number"> {
  const { reason, edits, owners } = draft;
  const added = edits.filter(({ before }) => before === null).length;
  const removed = edits.filter(({ after }) => after === null).length;
  return {
    ...{ weir: 1, state: "open", reason, proposedBy: name, team, proposedAt, digest: digestOf(draft) },
    owners,
    schemes: [...new Set(edits.map(({ id }) => schemeOf(id)))],
    counts: { added, changed: edits.length - added - removed, removed },
  };
}
