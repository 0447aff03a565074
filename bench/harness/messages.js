import avro from "avsc";
import { seededRandom } from "../faults/random.js";
import { AVRO_ORDER } from "./contract.js";

const POOL_BYTES = 1_000_000;

/** Each spoils an order, and gives the number of reasons that its dead letter must have. */
const RULE_FAULTS = [
  (order) => set(order, { amount: -order.amount }),
  (order) => set(order, { refund: order.amount + 1 }),
];
const SCHEMA_FAULTS = [
  (order) => set(order, { order_id: order.order_id.replace("-", "_") }),
  (order) => set(order, { created_at: undefined }),
  (order) => set(order.items[0], { quantity: 0 }),
  (order) => set(order.items[0], { price: "free" }),
  (order) => set(order, { currency: "GBP", email: order.email.replace("@", " ") }),
];

function set(target, fields) {
  Object.assign(target, fields);
  return Object.keys(fields).length;
}

/**
 * `[{ value, faults, type }]`: different orders of about `bytes` as JSON, of which `badPercent` break the contract.
 * With `types`, each names one of that many contracts.
 */
export function orders({ bytes, badPercent, format = "json", types }) {
  const random = seededRandom(`orders of ${bytes}`);
  const spoilers = format === "avro" ? RULE_FAULTS : [...SCHEMA_FAULTS, ...RULE_FAULTS];
  const encode = format === "avro" ? avroEncoder() : (order) => Buffer.from(JSON.stringify(order));
  const count = Math.ceil(POOL_BYTES / bytes / 100) * 100;
  let bad = 0;
  return Array.from({ length: count }, (_, index) => {
    const order = orderOf(random, bytes);
    const isBad = bad < Math.floor(((index + 1) * badPercent) / 100);
    const faults = isBad ? spoilers[bad++ % spoilers.length](order) : 0;
    return { value: encode(order), faults, type: types && `orders-${random.below(types)}` };
  });
}

function orderOf({ below, pick }, bytes) {
  const hex = (digits) => String(below(16 ** digits).toString(16)).padStart(digits, "0");
  const order = {
    order_id: `${hex(8)}-${hex(4)}-4${hex(3)}-9${hex(3)}-${hex(6)}${hex(6)}`,
    email: `buyer${below(1e6)}@example.com`,
    amount: (100 + below(50_000)) / 100,
    currency: pick(["EUR", "USD"]),
    // Recent, as the contract's freshness asks.
    created_at: new Date(Date.now() - below(10_000)).toISOString(),
    items: [],
  };
  for (let size = JSON.stringify(order).length; size < bytes - 25; ) {
    const item = { sku: `SKU-${hex(6).toUpperCase()}`, quantity: 1 + below(5), price: below(10_000) / 100 };
    order.items.push(item);
    size += JSON.stringify(item).length + 1;
  }
  return order;
}

function avroEncoder() {
  const type = avro.Type.forSchema(AVRO_ORDER);
  return (order) => type.toBuffer({ ...order, created_at: Date.parse(order.created_at) });
}
