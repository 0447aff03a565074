// What an answer says about the pages after it.

import { closest } from "../../../../errors/suggest.js";
import { WeirError } from "../../../../errors/weir-error.js";
import { outlineOf, placesIn } from "../outline.js";
import type { Page } from "../page.js";
import { headerNamedBy, parsePath } from "../path.js";
import { nextLink } from "./link-header.js";
import type { Warn } from "./pager.js";

const LINK_HEADER = "its Link header";
const USUAL_FLAGS = ["has_more", "hasMore"];
const NAMES_A_NEXT_PAGE = /^(@odata\.)?next[-_]?(page[-_]?|records)?(cursor|token|url|uri|link|offset)?$/i;
const SAYS_MORE = /^has[-_]?(more|next)([-_]?page)?$/i;
const IN_A_SUMMARY = /^((meta|pagination|paging|page|hits)\.)*/;
const COUNTS_RECORDS =
  /^(total(_?(count|elements|results|items|records)|\.value)?|count|\["@odata\.count"\])$/i;
const COUNTS_PAGES = /^(total_?pages|page_?count|last_?page)$/i;

/** Undefined if the answer does not say. */
export function hasMore(page: Page, place: string | undefined): boolean | undefined {
  if (place === undefined)
    return USUAL_FLAGS.map((key) => page.root?.child(key)?.scalar).find((flag) => typeof flag === "boolean");
  const flag = String(page.valueAt(place) ?? "").toLowerCase();
  if (flag === "") return undefined;
  if (/^(true|false|1|0)$/.test(flag)) return flag === "true" || flag === "1";
  throw new WeirError("invalid_input", `paging.has_more: the answer's ${place} is neither true nor false`);
}

export function countAt(page: Page, place: string | undefined): number | undefined {
  const count = String((place === undefined ? undefined : page.valueAt(place)) ?? "");
  if (count === "") return undefined;
  if (/^\d+$/.test(count)) return Number(count);
  throw new WeirError("invalid_input", `the answer's ${place} is not a count`);
}

/** Elasticsearch stops counting at 10,000, and says so beside the count. */
export const isLowerBound = (page: Page, place: string | undefined): boolean =>
  place?.endsWith(".value") === true && page.valueAt(place.replace(/value$/, "relation")) === "gte";

export const linkHeaderOf = ({ answer }: Page): string => [answer.headers.link ?? []].flat().join(",");

/** Where the answer seems to name a next page. `sought` is a place that was looked at in vain, and may be misspelt. */
export function signOfMore(page: Page, sought?: string): string | undefined {
  if (nextLink(linkHeaderOf(page)) !== undefined) return LINK_HEADER;
  const header = Object.entries(page.answer.headers).find(
    ([name, value]) => value && /^(x-)?next-/.test(name),
  );
  if (header) return `header:${header[0]}`;
  if (page.root === undefined) return undefined;
  if (hasMore(page, undefined)) return "has_more";
  const leaf = sought === undefined ? undefined : parsePath(sought)?.at(-1);
  for (const { path, key, part } of placesIn(page.root)) {
    const isNamed = NAMES_A_NEXT_PAGE.test(key) || (typeof leaf === "string" && closest(leaf, [key]));
    if (isNamed ? part.scalar || part.members.size > 0 : SAYS_MORE.test(key) && part.scalar === true)
      return path;
  }
  return undefined;
}

/** It has a place for the next page, which is null. */
export function namesNoNextPage(page: Page): boolean {
  const places = page.root ? [...placesIn(page.root)] : [];
  const isEmpty = places.some(({ key, part }) => NAMES_A_NEXT_PAGE.test(key) && part.scalar === null);
  return isEmpty && signOfMore(page) === undefined;
}

/** Where the answer seems to count more records than it has, or more pages than one. */
export function countOfMore({ answer, root, records }: Page): string | undefined {
  if (Number(answer.headers["x-total-count"]) > records.length) return "header:x-total-count";
  for (const { path, part } of root ? placesIn(root) : []) {
    const name = path.replace(IN_A_SUMMARY, "");
    const here = COUNTS_RECORDS.test(name) ? records.length : COUNTS_PAGES.test(name) ? 1 : undefined;
    if (here !== undefined && Number.isInteger(part.scalar) && (part.scalar as number) > here) return path;
  }
  return undefined;
}

export function absence(page: Page, key: string, place: string): string {
  const outline = headerNamedBy(place) === undefined ? `. It is ${outlineOf(page.root)}` : "";
  return `paging.${key}: the answer has no ${place}${outline}`;
}

/** For a first page with no next cursor or link where one was sought, which may well be the only page. */
export function doubtOnlyPage(page: Page, place: string | undefined, warn: Warn): void {
  const sign = signOfMore(page, place);
  const lack =
    place === undefined ? "the answer has no Link header with a next page" : absence(page, "next", place);
  if (sign)
    throw new WeirError(
      "would_lose_data",
      `${lack}. It seems to name a next page in ${sign}. ${remedyFor(sign)}`,
    );
  if (place !== undefined && page.records.length > 0)
    warn(`${lack}. The first page is taken to be the only one`);
}

function remedyFor(sign: string): string {
  if (sign === LINK_HEADER) return "Page `by: link`, with no `next`";
  if (SAYS_MORE.test(String(parsePath(sign)?.at(-1))))
    return "Set paging.next to the cursor's place, which may be in the last record, as data[-1].id";
  return `Set paging.next to ${sign}`;
}
