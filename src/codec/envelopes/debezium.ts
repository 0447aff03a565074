import type { Limits } from "../../value/limits.js";
import type { Undecodable } from "../undecodable.js";
import { isConnectJson } from "./connect-json.js";
import { embedded, has, member, NO_EVENT, notWrapped, type Payload, type Unwrap, whole } from "./envelope.js";

const WRAPPER = "a Debezium change event";
/** Create, update, and read during a snapshot. */
const WITH_A_ROW: readonly unknown[] = ["c", "u", "r"];
/** Delete, truncate, and a message in the database's log. */
const WITHOUT: readonly unknown[] = ["d", "t", "m"];

export const debezium: Unwrap = (message, _context, limits) => {
  const event = changeIn(message);
  const op = has(event.value, "op") ? event.value.op : undefined;
  if (WITHOUT.includes(op)) return NO_EVENT;
  if (!WITH_A_ROW.includes(op)) return notWrapped(WRAPPER, ["op"], op);
  if (!has(event.value, "after")) return notWrapped(WRAPPER, ["after"]);
  return rowIn(event, "after", limits);
};

export const changeIn = (message: unknown): Payload =>
  isConnectJson(message) ? member(whole(message), "payload") : whole(message);

export function rowIn(change: Payload, key: "before" | "after", limits: Limits): Payload | Undecodable {
  const row = member(change, key);
  // The MongoDB connector sends the document as text.
  return typeof row.value === "string" ? embedded(row, "utf8", limits) : row;
}
