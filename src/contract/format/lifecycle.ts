import { z } from "zod";

const field = z.string().min(1);

const state = z.strictObject({
  required: z.array(field).optional().describe("Fields that must be there, and not null, in this state."),
  optional: z.array(field).optional().describe("Required fields that may be left out in this state."),
});

export const lifecycle = z.strictObject({
  state_field: field.optional().describe("The field that holds the state. Without it, the caller names one."),
  id_field: field.optional().describe("The field that tells one entity from another."),
  machine: z
    .strictObject({ name: z.string().min(1), version: z.string().min(1).optional() })
    .optional()
    .describe("The state machine that these states belong to."),
  states: z.record(z.string(), state.nullable()).default({}).describe("What each state changes."),
});

export type Lifecycle = z.output<typeof lifecycle>;
