// Messages for the example contract `orders`.

export const order = (changes = {}) => ({
  order_id: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
  email: "buyer@example.com",
  amount: 19.99,
  currency: "EUR",
  created_at: "2026-01-05T10:00:00Z",
  ...changes,
});

export const orderText = (changes) => JSON.stringify(order(changes));

export const jsonLines = (...values) =>
  values.map((value) => `${typeof value === "string" ? value : JSON.stringify(value)}\n`).join("");
