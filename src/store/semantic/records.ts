import type { Concept, Scheme } from "../../semantic/scheme.js";
import { defineKind } from "../kind.js";

/** A scheme without its concepts. */
export type SchemeDetails = Pick<Scheme, "version" | "label" | "description" | "owner">;

/** What a proposal does to one scheme's details, or to one concept. Null is for what does not exist. */
export interface Edit {
  /** A scheme's name, or a concept's full name, which has a dot in it. */
  readonly id: string;
  readonly before: SchemeDetails | Concept | null;
  readonly after: SchemeDetails | Concept | null;
}

export interface ProposedEdit extends Edit {
  /** The revision that `before` is: 0 for what never existed. */
  readonly base: number;
}

/** A scheme's details or a concept, as one approval left it. A removed one stays, so that its revisions count on. */
export interface Revision {
  readonly weir: 1;
  readonly id: string;
  readonly revision: number;
  readonly value: Edit["after"];
  readonly at: number;
  readonly proposal: number;
  readonly proposedBy: string;
  readonly approvedBy: string;
  /** It came from a file, with no review. */
  readonly pushed: boolean;
}

export type ProposalState = "open" | "approved" | "rejected" | "withdrawn";

export interface Proposal {
  readonly weir: 1;
  readonly number: number;
  readonly state: ProposalState;
  readonly reason: string;
  readonly proposedBy: string;
  /** The proposer's. */
  readonly team?: string | undefined;
  readonly proposedAt: number;
  readonly schemes: readonly string[];
  /** The teams that answered for what it changes when it was made; null for what had no owner. */
  readonly owners: readonly (string | null)[];
  readonly counts: { readonly added: number; readonly changed: number; readonly removed: number };
  /** Of its edits. */
  readonly digest: string;
  readonly decision?: { readonly by: string; readonly at: number; readonly note?: string | undefined };
}

export const COUNTERS = defineKind<number>("counter");
export const SCHEMES = defineKind<Revision>("scheme");
export const CONCEPTS = defineKind<Revision>("concept");
/** By id and number. */
export const REVISIONS = defineKind<Revision>("revision");
export const PROPOSALS = defineKind<Proposal>("proposal");
/** Apart from their proposal, so that a list of proposals reads none. */
export const EDITS = defineKind<{ readonly weir: 1; readonly edits: readonly ProposedEdit[] }>("edits");
/** One record, which every approval replaces. So two approvals cannot both stand on the same state. */
export const HEAD = defineKind<{ readonly weir: 1; readonly stamp: string }>("vocabulary");

export const isConcept = (id: string): boolean => id.includes(".");
export const schemeOf = (id: string): string => id.split(".")[0] as string;
export const actionOf = ({ before, after }: Edit) =>
  before === null ? "added" : after === null ? "removed" : "changed";
export const kindOf = (id: string) => (isConcept(id) ? CONCEPTS : SCHEMES);
