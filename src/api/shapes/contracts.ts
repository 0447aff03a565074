import { z } from "zod";
import { atMost, contractId, count, paging, sourceProblem, time, word } from "./basics.js";
import { threshold } from "./quality.js";

export const status = z.enum(["draft", "active", "deprecated", "retired"]);
export type Status = z.output<typeof status>;

const source = z.string().describe("A contract's text: YAML or JSON, in any dialect that Weir reads.");
/** Each body has one for the API's page, and those that name a contract work in the demo. */
const EXAMPLE = { source: "name: clicks\nversion: 1.0.0\nowner: web\nfields: { id: integer }\n" };

const otherFiles = z
  .array(z.strictObject({ path: z.string(), text: z.string() }))
  .max(500)
  .describe("The files that it refers to. Nothing else is read or fetched.");

export const draft = z
  .strictObject({
    source,
    file: word
      .optional()
      .describe("Its path among `files`; contract.yaml by default. `.proto` and `.avsc` tell the dialect."),
    files: atMost(500, otherFiles).optional(),
  })
  .meta({ examples: [EXAMPLE] });
export type Draft = z.output<typeof draft>;

export const contractName = z.object({ name: word });
export const versionName = z.object({ name: word, version: word });

export const contractChoice = z
  .union(
    [z.strictObject({ name: word, version: word.optional() }), draft],
    'must be { "name", "version" } or { "source" }',
  )
  .describe("A known contract, at its current version unless one is named, or a contract's text.");
export type ContractChoice = z.output<typeof contractChoice>;

export const contractQuery = paging.extend({
  q: word.optional().describe("Words to find in the name, description, team, domain or tags."),
  team: word.optional().describe("Only those that this team owns."),
  domain: word.optional().describe("Only those of this domain."),
  tag: word.optional().describe("Only those with this tag."),
  status: status.optional().describe("Only those that have a version with this status."),
});

export const versionSummary = contractId.extend({
  status,
  sunset: z.string().nullable(),
  description: z.string().nullable(),
  team: z.string().nullable(),
  domain: z.string().nullable(),
  tags: z.array(z.string()),
  publishedAt: time.nullable().describe("Null for a contract that is not in a store."),
  publishedBy: z.string().nullable(),
});
export type VersionSummary = z.output<typeof versionSummary>;

export const contractSummary = versionSummary
  .extend({
    versions: z.array(z.object({ version: z.string(), status })).describe("Highest first."),
    routes: z.array(z.string()).describe("The routes of this process that judge by it."),
  })
  .describe("A contract at its current version: the highest active, else deprecated, else any.");
export type ContractSummary = z.output<typeof contractSummary>;

const party = z.object({
  name: z.string(),
  team: z.string().optional(),
  contact: z.string().optional(),
  repository: z.string().optional(),
});

export const governance = z.object({
  description: z.string().optional(),
  owner: z.object({ team: z.string(), contact: z.string().optional() }).optional(),
  stewards: z.array(party).optional(),
  producers: z.array(party).optional(),
  consumers: z.array(party.extend({ fields: z.array(z.string()).optional() })).optional(),
  domain: z.string().optional(),
  tags: z.array(z.string()).optional(),
  lineage: z
    .object({
      sources: z.array(z.string()).optional(),
      jobs: z.array(z.string()).optional(),
      destinations: z.array(z.string()).optional(),
    })
    .optional(),
  service_levels: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  documentation: z.array(z.string()).optional(),
});

export const field = z.object({
  path: z.string().describe("As `items[].sku`."),
  name: z.string().describe("The last step: a key, `[]` for items, `*` for other keys, or `option 1`."),
  depth: count.describe("0 for a field of the message itself. A field's children follow it."),
  type: z.string(),
  required: z.boolean(),
  checks: z.array(z.string()).describe("Its constraints and coercions, in words."),
  description: z.string().nullable(),
  concept: z.string().nullable().describe("The full name of the concept that it is bound to."),
  pii: z.boolean().describe("By its own mark, or its concept's."),
  deprecated: z.boolean(),
  rules: z.array(z.string()).describe("The names of the rules that read it."),
  consumers: z.array(z.string()).describe("Those that say they read it."),
});
export type Field = z.output<typeof field>;

export const rule = z.object({
  name: z.string(),
  language: z.enum(["sql", "cel"]),
  expression: z.string(),
  severity: z.enum(["error", "warning"]),
  mostly: z.number().optional(),
  description: z.string().optional(),
});

export const outline = contractId.extend({
  status,
  compatibility: z.enum(["backward", "forward", "full", "none"]),
  strict: z.boolean(),
  governance,
  fields: z.array(field).describe("The tree of fields, from top to bottom."),
  moreFields: z.boolean().describe("The tree is too large, and was cut short."),
  rules: z.array(rule),
  thresholds: z.array(threshold),
  examples: z.object({ valid: z.array(z.string()), invalid: z.array(z.string()) }).describe("As JSON text."),
});
export type Outline = z.output<typeof outline>;

export const versionDetail = versionSummary.extend({
  ...outline.shape,
  source: z.string().describe("As it was written. The `status` in it is the one that it was published with."),
  file: z.string(),
  files: otherFiles,
});
export type VersionDetail = z.output<typeof versionDetail>;

const mode = z.enum(["backward", "forward", "full"]);

export const diffRequest = z
  .strictObject({
    older: contractChoice,
    newer: contractChoice,
    mode: mode.optional().describe("By default, what the newer version promises."),
    exact: z.boolean().optional().describe("Assume nothing about what producers write."),
  })
  .meta({ examples: [{ older: { name: "orders", version: "1.1.0" }, newer: { name: "orders" } }] });
export type DiffRequest = z.input<typeof diffRequest>;

export const difference = z.object({
  older: contractId,
  newer: contractId,
  mode,
  compatible: z.boolean(),
  bump: z
    .enum(["none", "patch", "minor", "major"])
    .describe("The least step of the version that says as much."),
  changes: z.array(
    z.object({
      path: z.string(),
      message: z.string(),
      breaking: z.boolean(),
      witness: z.string().optional().describe("As JSON text: a message that only one version accepts."),
    }),
  ),
  consumers: z.array(
    z.object({
      name: z.string(),
      contact: z.string().optional(),
      fields: z.array(z.string()).readonly().optional(),
      breaking: z.boolean(),
    }),
  ),
});
export type Difference = z.output<typeof difference>;

export const parsed = z.object({
  valid: z.boolean().describe("Whether the text is a contract that Weir can enforce."),
  problems: z.array(sourceProblem).describe("Why it is not."),
  warnings: z.array(sourceProblem),
  contract: outline.nullable(),
  refusals: z.array(sourceProblem).describe("Why this caller could not publish it now, though it is valid."),
  diff: difference.nullable().describe("From the known version before it, if there is one."),
});
export type Parsed = z.output<typeof parsed>;

const notify = z.boolean().optional().describe("False sends no notice to the store's channels.");

export const publishRequest = draft
  .extend({
    name: word.optional().describe("Which contract, where the text holds several."),
    pointer: word.optional().describe("The schema's place in the text, as `/$defs/Order`."),
    standing: z
      .strictObject({ status, sunset: word.optional() })
      .optional()
      .describe("In place of what the text says."),
    dryRun: z.boolean().optional().describe("Run every check, and store nothing."),
    notify,
  })
  .meta({ examples: [{ ...EXAMPLE, dryRun: true }] });
export type PublishRequest = z.input<typeof publishRequest>;

export const published = z.object({
  outcome: z
    .enum(["published", "moved", "unchanged"])
    .describe("`moved`: it was there, and its status changed."),
  created: z.boolean().describe("False when this very version was there already."),
  contract: contractId.extend({ status, sunset: z.string().nullable() }),
  warnings: z.array(sourceProblem),
});
export type Published = z.output<typeof published>;

export const statusChange = z
  .strictObject({
    status,
    sunset: word
      .nullable()
      .optional()
      .describe("When it counts as retired. Null removes it; left out, it stays."),
    notify,
  })
  .meta({ examples: [{ status: "active" }] });

const mapping = z.record(z.string(), z.unknown());

export const buildRequest = z
  .strictObject({
    name: word,
    version: word,
    schema: mapping.describe("A JSON Schema."),
    coercions: atMost(2000, z.record(z.string(), z.string()))
      .optional()
      .describe("By top-level field, a coercion's name."),
    validations: atMost(2000, z.record(z.string(), mapping))
      .optional()
      .describe("By top-level field, validations with their arguments."),
    rules: atMost(2000, z.array(mapping)).optional(),
    quality: mapping.optional(),
    governance: mapping.optional().describe("Such as `owner`, `domain` and `consumers`."),
  })
  .meta({
    examples: [
      {
        name: "clicks",
        version: "1.0.0",
        schema: { properties: { id: { type: "integer" } } },
        coercions: { id: "coerce_to_integer" },
      },
    ],
  });
export type BuildRequest = z.output<typeof buildRequest>;

export const built = z.object({
  source: source.describe("The contract, ready to publish."),
  contract: outline,
});

export const snapshotQuery = z.object({
  name: z
    .union([word, z.array(word).max(1000)])
    .optional()
    .describe("Only these contracts; may be repeated."),
  known: word.optional().describe("The `revision` that the caller has. While it holds, the answer is 204."),
});

export const lineageQuery = z.object({
  contract: word.optional().describe("Only what touches this contract."),
});

export const lineage = z.object({
  nodes: z.array(
    z.object({
      id: z.string(),
      kind: z.enum(["producer", "source", "job", "address", "route", "contract", "destination", "consumer"]),
      label: z.string(),
    }),
  ),
  edges: z.array(
    z.object({
      from: z.string(),
      to: z.string(),
      label: z.string().optional().describe("`dead letters`, or the fields that a consumer reads."),
    }),
  ),
});
export type Lineage = z.output<typeof lineage>;
