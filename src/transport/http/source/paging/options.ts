import { z } from "zod";
import { carrier, refuser, scalar, text, unusedKeys } from "../option-parts.js";
import { valuePlace } from "../path.js";

const SHARED = ["size", "size_param", "in", "has_more", "max_pages"];
const KEYS = {
  page: [...SHARED, "param", "first", "total", "total_pages", "end_status"],
  offset: [...SHARED, "param", "first", "total", "end_status"],
  cursor: [...SHARED, "param", "next", "end_value"],
  link: [...SHARED, "next"],
  none: [],
};

export const pagingOptions = z
  .strictObject({
    by: z
      .enum(["page", "offset", "cursor", "link", "none"])
      .describe(
        "How the next page is asked for. `none` reads only the first, even if the answer names another.",
      ),
    param: text
      .optional()
      .describe("The parameter that picks a page: `page`, `offset` or `cursor` by default."),
    size: z
      .int()
      .min(1)
      .optional()
      .describe("How many records to ask for in a page. The server may send fewer."),
    size_param: text
      .optional()
      .describe("The parameter for `size`: `per_page` by page or link, `limit` by offset or cursor."),
    in: carrier.describe(
      "Where these parameters go: by default in the `body` if there is one, else the `query`.",
    ),
    first: z
      .int()
      .min(0)
      .max(1)
      .optional()
      .describe(
        "The number of the first page, 1 by default, or the offset of the first record, 0 by default.",
      ),
    next: valuePlace
      .optional()
      .describe(
        "Where an answer has the next cursor, `next_cursor` by default, or the next URL, by default in its `Link` header.",
      ),
    has_more: valuePlace
      .optional()
      .describe("Where an answer says whether more follows: `has_more` or `hasMore` by default."),
    total: valuePlace.optional().describe("Where an answer has the number of records in all pages."),
    total_pages: valuePlace.optional().describe("Where an answer has the number of pages."),
    end_value: scalar.optional().describe("A cursor that means that nothing follows, such as 0."),
    end_status: z
      .int()
      .min(400)
      .max(499)
      .optional()
      .describe("The status with which the server answers a request past the last page."),
    max_pages: z.int().min(1).optional().describe("The run fails if there are more pages than this."),
  })
  .superRefine(({ by, ...rest }, context) => {
    const refuse = refuser(context);
    for (const key of unusedKeys(rest, KEYS[by])) refuse(`has no use with by: ${by}`, key);
    if (rest.size_param !== undefined && rest.size === undefined)
      refuse("has no use without size", "size_param");
  });
export type PagingOptions = z.output<typeof pagingOptions>;
