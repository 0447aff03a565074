import { WeirError } from "../../../../errors/weir-error.js";
import type { PagingOptions } from "./options.js";
import type { Pager } from "./pager.js";
import { countAt, hasMore } from "./signs.js";

/** By page number or offset. A short page ends nothing, since a server may cap the size that was asked for. */
export function countedPager(options: PagingOptions): Pager {
  const byPage = options.by === "page";
  const { first = byPage ? 1 : 0 } = options;
  let seen = 0;
  return {
    first: { value: first },
    after(page, number) {
      const { length } = page.records;
      seen += length;
      const [total, pages] = [countAt(page, options.total), countAt(page, options.total_pages)];
      // A count that has been passed was only an estimate, and says nothing.
      const byPages = pages === undefined || number > pages ? undefined : number < pages;
      const more = hasMore(page, options.has_more) ?? byPages ?? (seen === total ? false : undefined);
      if (more === false) return undefined;
      if (length > 0 || (more && byPage)) return { value: first + (byPage ? number : seen) };
      if (more)
        throw new WeirError(
          "would_lose_data",
          "the page is empty and says that more follows, so the next offset is unknown",
        );
      if (total === undefined || seen >= total) return undefined;
      const advice =
        "The server may limit how far it pages. If its total is an estimate, leave out paging.total";
      throw new WeirError(
        "would_lose_data",
        `the page is empty after ${seen} of ${total} records. ${advice}`,
      );
    },
  };
}
