import { z } from "zod";
import { count, pageOf, paging, share, sourceProblem, time, word } from "./basics.js";
import { status } from "./contracts.js";

export const conceptType = z.enum(["entity", "event", "attribute", "identifier", "measure", "category"]);
export const relation = z.enum(["broader", "narrower", "related", "exact_match", "close_match"]);
export type Relation = z.output<typeof relation>;

export const owner = z.object({ team: z.string(), contact: z.string().optional() });
const names = z.array(z.string());
const constraints = z.record(z.string(), z.unknown());

export const schemeName = z.object({ scheme: word });
export const conceptName = z.object({ concept: word.describe("The full name, as `commerce.email`.") });

export const schemeSummary = z.object({
  name: z.string(),
  version: z.string().nullable(),
  label: z.string().nullable(),
  description: z.string().nullable(),
  owner: owner.nullable(),
  concepts: count.describe("How many it has."),
  readOnly: z.string().nullable().describe("Why no proposal can change it, if none can."),
});
export type SchemeSummary = z.output<typeof schemeSummary>;

export const schemeDetail = schemeSummary.extend({
  source: z.string().describe("The scheme as YAML, which a proposal's `import_scheme` takes."),
});
export type SchemeDetail = z.output<typeof schemeDetail>;

export const writtenConcept = z
  .object({
    label: z.string(),
    definition: z.string(),
    alt_labels: names,
    type: conceptType,
    ...{ broader: names, narrower: names, related: names, exact_match: names, close_match: names },
    unit: z.string(),
    pii: z.boolean(),
    constraints,
    owner,
    deprecated: z.boolean(),
    replaced_by: z.string(),
  })
  .partial()
  .describe("As in a scheme's file.");
export type WrittenConcept = z.output<typeof writtenConcept>;

export const conceptSummary = z.object({
  id: z.string().describe("The full name, as `commerce.email`."),
  scheme: z.string(),
  name: z.string(),
  revision: count.nullable().describe("Counts its changes, from 1. Null for a concept from a file."),
  pii: z.boolean().describe("By its own mark, or that of a broader concept."),
  written: writtenConcept,
});
export type ConceptSummary = z.output<typeof conceptSummary>;

export const conceptQuery = paging.extend({
  q: word.optional().describe("Words to find in the name, labels or definition."),
  scheme: word.optional().describe("Only those of this scheme."),
  type: conceptType.optional().describe("Only those of this type."),
});

export const relationship = z
  .object({ from: z.string(), relation: z.enum([...relation.options, "replaced_by"]), to: z.string() })
  .describe("With `broader`, `to` is the broader of the two.");
export type Relationship = z.output<typeof relationship>;

export const graphQuery = z.object({
  scheme: word
    .optional()
    .describe("Only this scheme's concepts, and those that they have a relationship with."),
});

export const graph = z.object({
  concepts: z.array(conceptSummary),
  relationships: z.array(relationship).describe("Each once, and `narrower` as the other end's `broader`."),
});
export type Graph = z.output<typeof graph>;

export const keyChange = z.object({
  key: z.string(),
  before: z.unknown().optional().describe("Left out if it was not set."),
  after: z.unknown().optional().describe("Left out if it is no longer set."),
});

export const difference = z.object({
  id: z.string().describe("A scheme's name, or a concept's full name."),
  kind: z.enum(["scheme", "concept"]),
  action: z.enum(["added", "changed", "removed"]),
  keys: z.array(keyChange),
});
export type Difference = z.output<typeof difference>;

const revision = difference.pick({ action: true, keys: true }).extend({
  revision: count,
  at: time,
  proposal: count,
  proposedBy: z.string(),
  approvedBy: z.string(),
});

export const conceptDetail = conceptSummary.extend({
  owner: owner.nullable().describe("Its own, or else its scheme's."),
  readOnly: schemeSummary.shape.readOnly,
  unit: z.string().nullable().describe("Its own, or that of the nearest broader concept."),
  constraints: z
    .array(z.object({ concept: z.string(), keywords: constraints }))
    .describe("All that a bound field must meet, by the concept that states it."),
  relationships: z.array(relationship).describe("From this concept, whichever end states them."),
  bindings: z.array(
    z.object({
      contract: z.string(),
      version: z.string(),
      status,
      field: z.string(),
      current: z.boolean().describe("False if the version keeps an earlier definition of the concept."),
    }),
  ),
  history: pageOf(revision).describe("Newest first. `limit` and `cursor` page it."),
});
export type ConceptDetail = z.output<typeof conceptDetail>;

export const impact = z.object({
  concepts: names
    .readonly()
    .describe("The concepts themselves, and the narrower ones that inherit from them."),
  versions: z
    .array(
      z.object({
        contract: z.string(),
        version: z.string(),
        status,
        team: z.string().optional(),
        pinned: z
          .boolean()
          .describe("It keeps its verdicts; the change comes with the contract's next version."),
        fields: z.array(z.object({ field: z.string(), concept: z.string() })).readonly(),
      }),
    )
    .readonly(),
  consumers: z
    .array(
      z.object({
        name: z.string(),
        contact: z.string().optional(),
        contract: z.string(),
        versions: names.readonly(),
        fields: names
          .readonly()
          .optional()
          .describe("Left out for one that declares none, and so may read any."),
      }),
    )
    .readonly(),
});
export type Impact = z.output<typeof impact>;

export const health = z.object({
  findings: z
    .array(
      sourceProblem.extend({
        code: z.string().describe("Such as `cycle` or `conflicting_units`."),
        severity: z.enum(["error", "warning"]),
        concept: z.string().optional(),
      }),
    )
    .readonly()
    .describe("Errors first, and at most 1,000."),
  errors: count,
  warnings: count,
  concepts: count,
  coverage: share.describe("The share of fields that are bound; null where there are none."),
  contracts: z
    .array(z.object({ contract: z.string(), version: z.string(), fields: count, bound: count }))
    .readonly()
    .describe("The coverage of each contract's newest version, and of its drafts."),
  unread: names.describe("Versions that do not load here, and whose bindings are therefore unknown."),
});
export type Health = z.output<typeof health>;
