import { randomUUID } from "node:crypto";

/** A message for the example contract `orders`, which is valid unless its amount is negative. */
export const order = (amount, more = {}) =>
  JSON.stringify({
    order_id: randomUUID(),
    email: "buyer@example.com",
    amount,
    currency: "EUR",
    created_at: "2026-01-05T10:00:00Z",
    ...more,
  });
