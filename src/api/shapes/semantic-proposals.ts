import { z } from "zod";
import { atMost, count, paging, sourceProblem, time, word } from "./basics.js";
import { conceptType, difference, impact, relation } from "./semantic.js";

const MOST_CHANGES = 500;

const scheme = word.regex(/^[^.]*$/, "must be a scheme's name, which has no dot");
const concept = word.regex(/^[^.]+\.[^.]+$/, "must be a concept's full name, as commerce.email");
const text = z.string().min(1).nullish();
const owner = z.union([word, z.strictObject({ team: word, contact: word.optional() })]).nullish();
const names = atMost(200, z.array(word)).nullish();
const UNSET = "Keys that are left out stay as they are, and null removes one.";

const schemeKeys = z.strictObject({ version: text, label: text, description: text, owner }).describe(UNSET);
const conceptKeys = z
  .strictObject({
    ...{ label: text, definition: text, alt_labels: names, type: conceptType.nullish() },
    ...{ broader: names, narrower: names, related: names, exact_match: names, close_match: names },
    ...{ unit: text, pii: z.boolean().nullish(), owner },
    constraints: atMost(200, z.record(z.string(), z.unknown())).nullish(),
    ...{ deprecated: z.boolean().nullish(), replaced_by: text },
  })
  .describe(UNSET);
export type ConceptKeys = z.output<typeof conceptKeys>;

const revision = z.int().min(1).optional().describe("The revision that you saw. A later one is a conflict.");

const change = z.discriminatedUnion("action", [
  z.strictObject({ action: z.literal("add_scheme"), scheme, set: schemeKeys.optional() }),
  z.strictObject({ action: z.literal("change_scheme"), scheme, set: schemeKeys }),
  z.strictObject({ action: z.literal("remove_scheme"), scheme }),
  z.strictObject({
    action: z.literal("import_scheme"),
    source: z.string().describe("A whole scheme, as YAML or JSON. It replaces the one of its name."),
    file: word.optional().describe("How problems name it."),
  }),
  z.strictObject({ action: z.literal("add_concept"), concept, set: conceptKeys.optional() }),
  z.strictObject({ action: z.literal("change_concept"), concept, set: conceptKeys, revision }),
  z.strictObject({ action: z.literal("remove_concept"), concept, revision }),
  z.strictObject({ action: z.literal("add_relationship"), from: concept, relation, to: concept }),
  z.strictObject({ action: z.literal("remove_relationship"), from: concept, relation, to: concept }),
]);
export type Change = z.output<typeof change>;

const changes = atMost(MOST_CHANGES, z.array(change).min(1)).describe("They apply in order, all or none.");
const EXAMPLE = [
  { action: "add_scheme", scheme: "people" },
  { action: "add_concept", concept: "people.phone", set: { pii: true, constraints: { type: "string" } } },
];
const words = z.string().min(1).max(2000).regex(/\S/, "must not be blank");

export const checkRequest = z.strictObject({ changes }).meta({ examples: [{ changes: EXAMPLE }] });

export const proposalRequest = z
  .strictObject({ reason: words.describe("Why, for the reviewer and the history."), changes })
  .meta({ examples: [{ reason: "Phone numbers are personal data.", changes: EXAMPLE }] });

export const decision = z
  .strictObject({ note: words.optional().describe("It is kept with the proposal.") })
  .nullish()
  .meta({ examples: [{ note: "As discussed." }] });

export const proposalNumber = z.object({ number: z.coerce.number().int().min(1).max(1e15) });

const state = z.enum(["open", "approved", "rejected", "withdrawn"]);

export const proposalQuery = paging.extend({
  state: state.optional().describe("Only those in this state."),
  scheme: word.optional().describe("Only those that change this scheme."),
});

export const proposalSummary = z.object({
  number: count,
  state,
  reason: z.string(),
  proposedBy: z.string(),
  proposedAt: time,
  schemes: z.array(z.string()).readonly(),
  counts: z.object({ added: count, changed: count, removed: count }),
  decision: z.object({ by: z.string(), at: time, note: z.string().nullable() }).nullable(),
});
export type ProposalSummary = z.output<typeof proposalSummary>;

export const review = z.object({
  difference: z.array(difference),
  problems: z.array(sourceProblem).readonly().describe("Why it could not be approved now."),
  warnings: z.array(sourceProblem).readonly(),
  impact: impact
    .nullable()
    .describe("What it would touch. Null once it is decided, or if that cannot be told."),
});
export type Review = z.output<typeof review>;

const barred = (what: string) => z.string().nullable().describe(`Why this caller may not ${what} it, if so.`);

export const proposalDetail = proposalSummary.extend({
  ...review.shape,
  cannotApprove: barred("approve"),
  cannotReject: barred("reject"),
  cannotWithdraw: barred("withdraw"),
});
export type ProposalDetail = z.output<typeof proposalDetail>;
