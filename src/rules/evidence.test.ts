import fc from "fast-check";
import { expect, test } from "vitest";
import { ORDER, rulesOn } from "../../test/rules/rules-on.js";
import { compileCel } from "./cel/index.js";
import { evidenceOf, witnessOf } from "./evidence.js";
import { Frame } from "./frame.js";

test.each([
  "message.refund <= message.amount && message.amount > 0",
  "message.customer.city == message.customer.name",
  "message.items[1].sku == message.email",
  "message.items[0].price > message.items[0].quantity",
])("places that are named once give the same evidence: %s", (source) => {
  const predicate = compileCel(source, rulesOn("cel", ORDER).schema.shape, new Frame(Date.now));
  const any = fc.jsonValue({ maxDepth: 1 });
  const loosely = (fields) => fc.oneof(any, fc.record(fields, { requiredKeys: [] }));
  const messages = loosely({
    ...{ refund: any, amount: any, email: any },
    customer: loosely({ city: any, name: any }),
    items: fc.oneof(any, fc.array(loosely({ sku: any, price: any, quantity: any }), { maxLength: 2 })),
  });
  const witness = witnessOf(predicate, true);
  const check = (message) => void expect(witness(message)).toEqual(evidenceOf(predicate, message, true));
  fc.assert(fc.property(messages, check), { seed: 5 });
});
