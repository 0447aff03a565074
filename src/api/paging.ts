import { Refusal } from "./problem.js";
import type { Page, Paging } from "./shapes/basics.js";

/** A page of a list that is in memory. Its cursor is a place in the list. */
export function pageFrom<Item>(all: readonly Item[], { limit, cursor = "0" }: Paging): Page<Item> {
  if (!/^\d{1,9}$/.test(cursor)) throw badCursor();
  const end = Number(cursor) + limit;
  return { items: all.slice(Number(cursor), end), next: end < all.length ? String(end) : null };
}

export const badCursor = (): Refusal =>
  new Refusal("invalid_request", "cursor must be the `next` of an earlier page");
