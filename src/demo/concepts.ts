import { parseDocument } from "yaml";
import type { Bundle } from "../store/bundle.js";
import type { Change } from "../store/semantic/changes.js";

export const SCHEME = `scheme: commerce
label: Commerce
description: What the shop's teams mean by orders, money and the details of a customer.
owner: { team: checkout, contact: checkout@example.com }
concepts:
  customer_detail:
    label: Customer detail
    definition: Anything that tells who a customer is, or where they live.
    type: attribute
    pii: true
    narrower: [email, postal_address]
  email:
    label: E-mail address
    definition: Where a customer is sent receipts.
    type: attribute
    constraints: { format: email }
  postal_address:
    label: Postal address
    definition: Where a parcel is delivered.
    type: attribute
  money:
    label: Money
    definition: An amount in the major unit of its order's currency.
    type: measure
    constraints: { type: number }
    narrower: [order_total, price, refund]
  order_total:
    label: Order total
    definition: What the customer paid for an order, with tax and shipping.
    type: measure
  price:
    label: Price
    definition: What one item costs, with tax.
    type: measure
    constraints: { minimum: 0 }
  refund:
    label: Refund
    definition: What has been paid back of an order.
    type: measure
  currency:
    label: Currency
    definition: The ISO 4217 code of an amount's currency.
    type: category
    related: money
  order:
    label: Order
    definition: A purchase that a customer has placed and paid for.
    type: entity
    related: [order_id, order_total]
  order_id:
    label: Order id
    definition: Names one order, in every system.
    type: identifier
    constraints: { type: string, format: uuid }
`;

/** It stays open, so that there is one to review. */
export const PROPOSAL: { readonly reason: string; readonly changes: readonly Change[] } = {
  reason: "Support now writes to customers, and wants to call them back.",
  changes: [
    {
      action: "change_concept",
      concept: "commerce.email",
      set: { definition: "Where a customer is sent receipts, and answers from support." },
    },
    {
      action: "add_concept",
      concept: "commerce.phone",
      set: {
        label: "Phone number",
        type: "attribute",
        broader: ["customer_detail"],
        constraints: { type: "string", maxLength: 16 },
      },
    },
  ],
};

/** By contract and field. */
const BINDINGS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  orders: {
    ...{ order_id: "order_id", email: "email", amount: "order_total", currency: "currency" },
    ...{ refund: "refund", "items[].price": "price" },
  },
  shipments: { order_id: "order_id", address: "postal_address" },
};

/** The example contracts name no concept, so that each can be copied and used alone. */
export function bound(name: string, bundle: Bundle): Bundle {
  const bindings = Object.entries(BINDINGS[name] ?? {});
  const files = bundle.files.map((file) => {
    if (file.path !== bundle.entry || bindings.length === 0) return file;
    const document = parseDocument(file.text);
    for (const [field, concept] of bindings) {
      const path = ["schema", "properties", ...field.replace("[]", ".items.properties").split(".")];
      if (document.hasIn(path)) document.setIn([...path, "concept"], `commerce.${concept}`);
    }
    // The writer pads both kinds of bracket or neither, and the examples pad only braces.
    const text = document.toString({ lineWidth: 0 }).replaceAll("[ ", "[").replaceAll(" ]", "]");
    return { ...file, text };
  });
  return { ...bundle, files };
}
