import { WeirError } from "../../../../errors/weir-error.js";
import type { Page } from "../page.js";
import type { PagingOptions } from "./options.js";
import type { Pager } from "./pager.js";
import { countAt, hasMore, isLowerBound, namesNoNextPage, signOfMore } from "./signs.js";

/** What servers answer past their last page, and past the deepest that they will go to. */
const PAST_THE_END = [400, 404, 416, 422];
const LIMITED = "The server may limit how far it pages: narrow the query";

/** By page number or offset. A short page ends nothing, since a server may cap the size that was asked for. */
export function countedPager(options: PagingOptions): Pager {
  const byPage = options.by === "page";
  const { first = byPage ? 1 : 0 } = options;
  let seen = 0;
  let before: { readonly promisesMore: boolean; readonly seemsLast: boolean } | undefined;

  // A `total` that is reached may only have counted this page, or have stopped counting.
  const isAll = (page: Page, total: number | undefined): boolean =>
    seen === total && !isLowerBound(page, options.total) && signOfMore(page) === undefined;

  return {
    first: { value: first },
    after(page, number) {
      const { length } = page.records;
      seen += length;
      const [total, pages] = [countAt(page, options.total), countAt(page, options.total_pages)];
      // A count that has been passed was only an estimate, and says nothing.
      const byPages = pages === undefined || number > pages ? undefined : number < pages;
      const more = hasMore(page, options.has_more) ?? byPages ?? (isAll(page, total) ? false : undefined);
      if (more === false) return undefined;
      const isShort = total !== undefined && seen < total;
      const promisesMore = more || isShort || (seen === total && isLowerBound(page, options.total));
      before = { promisesMore, seemsLast: namesNoNextPage(page) };
      if (length > 0 || (more && byPage)) return { value: first + (byPage ? number : seen) };
      if (more)
        throw new WeirError(
          "would_lose_data",
          "the page is empty and says that more follows, so the next offset is unknown",
        );
      if (!isShort) return undefined;
      const advice = `${LIMITED}. If its total is an estimate, leave out paging.total`;
      throw new WeirError(
        "would_lose_data",
        `the page is empty after ${seen} of ${total} records. ${advice}`,
      );
    },
    refused(error) {
      const { status, code, summary } = error;
      if (before === undefined || !(status === options.end_status || PAST_THE_END.includes(status)))
        return error;
      if (before.promisesMore)
        return new WeirError(
          "would_lose_data",
          `${summary}, although the page before said that more follows. ${LIMITED}`,
        );
      if (status === options.end_status || (status === 404 && before.seemsLast)) return undefined;
      const advice = `If the server answers so only after its last page, set paging.end_status: ${status}`;
      return new WeirError(code, `${summary} after ${seen} records. ${advice}`);
    },
  };
}
