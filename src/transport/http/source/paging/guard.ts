import { WeirError } from "../../../../errors/weir-error.js";
import type { Page } from "../page.js";
import type { PagingOptions } from "./options.js";
import type { Warn } from "./pager.js";
import { Repeats } from "./repeats.js";
import { absence } from "./signs.js";

const MOST_EMPTY_PAGES = 1000;

const WAYS_TO_END = {
  page: "paging.has_more, total or total_pages",
  offset: "paging.has_more or total",
  cursor: "paging.has_more or end_value",
  link: "paging.has_more",
  none: "",
};

/** Checks each page before its records go on, so that paging which goes round delivers nothing twice. */
export function pagingGuard(options: PagingOptions, warn: Warn): (page: Page, number: number) => void {
  const repeats = new Repeats();
  let empty = 0;
  return (page, number) => {
    const [first, last] = [page.records[0], page.records.at(-1)];
    if (number > (options.max_pages ?? number) && first)
      throw new WeirError(
        "would_lose_data",
        `there are more pages than paging.max_pages, ${options.max_pages}`,
      );
    empty = first ? 0 : empty + 1;
    if (empty > MOST_EMPTY_PAGES)
      throw new WeirError(
        "invalid_input",
        `${MOST_EMPTY_PAGES} pages in a row were empty, and each said that more follows`,
      );
    if (!first || !last) return;

    for (const key of number === 1 ? (["has_more", "total", "total_pages"] as const) : []) {
      const place = options[key];
      if (place !== undefined && page.valueAt(place) === undefined) warn(absence(page, key, place));
    }
    const earlier = repeats.earlier(first.whole.subarray(first.start, last.end), number);
    if (earlier === undefined) return;
    const ignored =
      options.by === "link"
        ? "its own link"
        : `the parameter "${options.param ?? options.by}" (see paging.param)`;
    const advice = `The server ignores ${ignored}, or repeats a page after its last (see ${WAYS_TO_END[options.by]})`;
    throw new WeirError("invalid_input", `it has the same records as page ${earlier}. ${advice}`);
  };
}
