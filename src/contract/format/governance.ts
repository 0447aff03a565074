import { z } from "zod";

const text = z.string().min(1);

/** A list may be written as its one item. */
const oneOrMore = <T extends z.ZodType>(item: T) =>
  z.union([z.array(item), item.transform((only) => [only])]);

const partyKeys = {
  name: text.describe("The team, service or person."),
  team: text.optional().describe("The team behind it."),
  contact: text.optional().describe("An e-mail address or a chat channel."),
  repository: text.optional().describe("Where its code is."),
};
const party = z.strictObject(partyKeys);
const consumer = z.strictObject({
  ...partyKeys,
  fields: z.array(text).optional().describe("The fields that it reads, such as amount or items[].sku."),
});
const owner = z.strictObject({
  team: text.describe("The team that answers for the data."),
  contact: partyKeys.contact,
});

const byName = text.transform((name): z.output<typeof party> => ({ name }));

/** What a contract says for people and catalogs. None of it changes a verdict. */
export const governance = z.strictObject({
  description: z.string().optional().describe("What the messages mean."),
  owner: z
    .union([owner, text.transform((team): z.output<typeof owner> => ({ team }))])
    .optional()
    .describe("Who answers for the data."),
  stewards: oneOrMore(z.union([party, byName]))
    .optional()
    .describe("Who looks after its meaning and quality."),
  producers: oneOrMore(z.union([party, byName]))
    .optional()
    .describe("Who writes the messages."),
  consumers: oneOrMore(z.union([consumer, text.transform((name): z.output<typeof consumer> => ({ name }))]))
    .optional()
    .describe("Who reads the messages."),
  domain: text.optional().describe("The part of the business that the data belongs to."),
  tags: oneOrMore(text).optional().describe("Words to find the contract by."),
  lineage: z
    .strictObject({
      sources: oneOrMore(text).optional().describe("Where the data comes from."),
      jobs: oneOrMore(text).optional().describe("What moves or makes it."),
      destinations: oneOrMore(text).optional().describe("Where it goes."),
    })
    .optional()
    .describe("The way that the data takes."),
  service_levels: z
    .record(z.string(), z.union([z.string(), z.number()]))
    .optional()
    .describe("Promises in words, by name: freshness, availability, retention or any other."),
  documentation: oneOrMore(text).optional().describe("Links to, or notes on, further reading."),
});

export type Governance = z.output<typeof governance>;
