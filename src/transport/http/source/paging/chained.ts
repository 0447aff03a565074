// Paging in which each answer names the next page. An empty page ends nothing.

import { WeirError } from "../../../../errors/weir-error.js";
import { webUrl } from "../client.js";
import type { Page } from "../page.js";
import { nextLink } from "./link-header.js";
import type { PagingOptions } from "./options.js";
import type { Pager, Turn, Warn } from "./pager.js";
import { Repeats } from "./repeats.js";
import { doubtOnlyPage, hasMore, linkHeaderOf } from "./signs.js";

export function cursorPager(options: PagingOptions, warn: Warn): Pager {
  const { next = "next_cursor" } = options;
  return chainedPager({ ...options, next }, warn, (cursor) => {
    if (cursor === true)
      throw new WeirError("invalid_input", `paging.next: the answer's ${next} is true, not a cursor`);
    return { value: cursor };
  });
}

export function linkPager(options: PagingOptions, home: URL, warn: Warn): Pager {
  return chainedPager(options, warn, (link, { answer }) => {
    if (typeof link !== "string")
      throw new WeirError(
        "invalid_input",
        `paging.next: the answer's ${options.next} is not a URL. For a cursor, page \`by: cursor\``,
      );
    const url = webUrl(link, answer.url, "the next link");
    // A server behind a proxy that ends TLS often writes its links with http.
    if (url.host === home.host && home.protocol === "https:") url.protocol = home.protocol;
    if (url.origin === home.origin || url.origin === answer.url.origin) return { url };
    const advice = "If that is the API's address, use it; else page by cursor, page or offset";
    throw new WeirError(
      "permission_denied",
      `the next link leads to another origin, ${url.origin}. ${advice}`,
    );
  });
}

function chainedPager(
  options: PagingOptions,
  warn: Warn,
  turnTo: (next: unknown, page: Page) => Turn,
): Pager {
  const { by, next: place, end_value: end } = options;
  const isOfLastRecord = place?.includes("[-1]");
  const repeats = new Repeats();
  let last: string | undefined;
  return {
    first: {},
    after(page, number) {
      const more = hasMore(page, options.has_more);
      if (more === false) return undefined;
      const next = place === undefined ? linkIn(page) : page.valueAt(place);
      // Only a page without records ends such paging, so one broken record must not.
      if (isOfLastRecord && page.records.length > 0 && (next ?? "") === "")
        throw new WeirError(
          "would_lose_data",
          `paging.next: the page has records, and no ${by} at ${place} to go on from`,
        );
      if (next === undefined && number === 1 && !isOfLastRecord) doubtOnlyPage(page, place, warn);
      const isEnd = next === undefined || next === null || next === "" || next === false;
      if (isEnd || (end !== undefined && String(next) === String(end))) {
        if (more)
          throw new WeirError("would_lose_data", `the answer says that more follows, but has no next ${by}`);
        return undefined;
      }
      const turn = turnTo(next, page);
      const name = String(turn.url ?? turn.value);
      // That is how a feed says that it has nothing newer.
      if (name === last && page.records.length === 0 && !more) return undefined;
      last = name;
      const earlier = repeats.earlier(name, number);
      if (earlier === undefined) return turn;
      const advice = by === "cursor" ? ". Check that the server knows paging.param" : "";
      throw new WeirError(
        "invalid_input",
        `the next ${by} is the one that page ${earlier} gave, so paging would never end${advice}`,
      );
    },
  };
}

function linkIn(page: Page): string | undefined {
  const link = nextLink(linkHeaderOf(page));
  if (link === null)
    throw new WeirError("invalid_input", "the answer's Link header is not as RFC 8288 has it");
  return link;
}
