import { type EndpointGroup, endpoint } from "../endpoint.js";
import * as shapes from "../shapes/validation.js";

const judging = { method: "POST", role: "read", refusals: ["not_found", "invalid_contract"] } as const;

const one = endpoint({
  ...judging,
  id: "validate",
  path: "/validation/validate",
  summary: "Every violation of one message",
  body: shapes.validateRequest,
  answer: shapes.validated,
  handle: async ({ body, bodyText, caller, signal }, { shelf, workshop }) =>
    workshop.run("validate", { handed: await shelf.choose(body.contract, caller), bodyText }, signal),
});

const batch = endpoint({
  ...judging,
  id: "validateBatch",
  path: "/validation/validate-batch",
  summary: "Every violation of each of up to 1,000 messages",
  body: shapes.batchRequest,
  answer: shapes.batchValidated,
  handle: async ({ body, bodyText, caller, signal }, { shelf, workshop }) =>
    workshop.run("validateBatch", { handed: await shelf.choose(body.contract, caller), bodyText }, signal),
});

export const validation: EndpointGroup = { name: "validation", endpoints: [one, batch] };
