import { z } from "zod";

export const CONCEPT_TYPES = ["entity", "event", "attribute", "identifier", "measure", "category"] as const;
export const RELATIONS = ["broader", "narrower", "related", "exact_match", "close_match"] as const;
export type Relation = (typeof RELATIONS)[number];

const WORD = String.raw`\p{L}[\p{L}\p{M}\p{N}_-]{0,99}`;
const ONE_WORD = "must be a word of at most 100 letters, digits, _ and -, that starts with a letter";

/** Of a scheme, or of a concept within its scheme. */
export const localName = z.string().regex(new RegExp(`^${WORD}$`, "u"), ONE_WORD);
/** As `commerce.email`. */
export const FULL_NAME = new RegExp(`^${WORD}\\.${WORD}$`, "u");

const text = z.string().min(1);
const target = z
  .string()
  .regex(new RegExp(`^(${WORD}\\.)?${WORD}$`, "u"), "must name a concept, as email or commerce.email");
const oneOrMore = (item: z.ZodString) => z.union([z.array(item), item.transform((only) => [only])]);
const targets = (description: string) => oneOrMore(target).optional().describe(description);
const owner = z.union([
  z.strictObject({
    team: text.describe("The team that answers for the meaning."),
    contact: text.optional().describe("An e-mail address or a chat channel."),
  }),
  text.transform((team): { team: string; contact?: string | undefined } => ({ team })),
]);

export const concept = z.strictObject({
  label: text.optional().describe("What people call it. Its name when left out."),
  definition: text.optional().describe("What it means."),
  alt_labels: oneOrMore(text).optional().describe("Other words for it."),
  type: z
    .enum(CONCEPT_TYPES, `must be one of ${CONCEPT_TYPES.join(", ")}. A JSON type goes under constraints`)
    .optional()
    .describe("The type of concept."),
  broader: targets("More general concepts, whose constraints, pii mark and unit it inherits."),
  narrower: targets("More specific concepts: the inverse of broader."),
  related: targets("Concepts that go with it, and are neither broader nor narrower."),
  exact_match: targets("Concepts of other schemes that mean the same."),
  close_match: targets("Concepts of other schemes that mean nearly the same."),
  unit: text.optional().describe("What its values count in, such as EUR or kg."),
  pii: z.boolean().optional().describe("Every field that is bound to it is personal data."),
  constraints: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("JSON Schema keywords that every field bound to it must also meet."),
  owner: owner.optional().describe("Who answers for it. The scheme's owner when left out."),
  deprecated: z.boolean().optional().describe("New contracts should not bind to it."),
  replaced_by: target.optional().describe("The successor of a deprecated concept."),
});
export type Concept = z.output<typeof concept>;

/** A concept scheme. What comes out is plain JSON, and may go in again. */
export const scheme = z
  .strictObject({
    weir: z
      .literal([1, "1"], "must be 1, the only format that this release reads")
      .optional()
      .describe("The format."),
    scheme: localName.describe("The scheme's name: the commerce of commerce.email."),
    version: text.optional().describe("The scheme's own version, for people."),
    label: text.optional().describe("What people call the scheme."),
    description: text.optional().describe("What the scheme covers."),
    owner: owner.optional().describe("Who answers for its concepts."),
    concepts: z.record(localName, concept).describe("The concepts, by name."),
    $schema: z.string().optional().describe("Tells an editor where to find this description."),
  })
  .meta({ title: "Weir concept scheme" });
export type Scheme = z.output<typeof scheme>;

/** A relation's target that has no scheme in it is in the scheme that names it. */
export const fullName = (schemeName: string, name: string): string =>
  name.includes(".") ? name : `${schemeName}.${name}`;

/** For writing schemes and pins, in a way that older YAML readers take as meant too. */
export const YAML_STYLE = { aliasDuplicateObjects: false, lineWidth: 0, compat: "yaml-1.1" } as const;
