import { readFileSync } from "node:fs";
import { parse } from "yaml";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const ORDERS = parse(read("../../contracts/orders/1.2.0.yaml"));

export const AVRO_ORDER = JSON.parse(read("order.avsc"));

/** The example contract, with its rules and quality thresholds. */
export function ordersContract(format, name = ORDERS.name) {
  return format === "avro"
    ? { ...ORDERS, name, schema: AVRO_ORDER, examples: undefined }
    : { ...ORDERS, name };
}

/** For a validator that knows only the standard's keywords. */
export function standardSchema(schema) {
  const drop = (key, value) => (key === "pii" || key === "coercion" ? undefined : value);
  return JSON.parse(JSON.stringify(schema, drop));
}
