import { WeirError } from "../../../../errors/weir-error.js";
import type { Page } from "../page.js";
import { StatusError } from "../statuses.js";
import type { Warn } from "./pager.js";

const ADVICE = "Set paging.first to 0 if the server counts pages from 0, or else to 1";

const isCrash = (error: unknown): boolean => error instanceof StatusError && error.status === 500;
const textsOf = ({ records }: Page): string[] => records.map(({ bytes }) => bytes.toString("latin1"));

/** Where pages count from 0, starting at 1 would skip the first with no sign of it. Throws an outage as it is. */
export async function refusePageZero(one: Page, askForZero: () => Promise<Page>, warn: Warn): Promise<void> {
  const zero = await askForZero()
    .catch((error: unknown) => (isCrash(error) ? askForZero() : Promise.reject(error)))
    .catch((error: unknown) => {
      // A server that counts from 1 may refuse page 0 in any way, or break on it every time.
      if (isCrash(error)) warn(`the server answers HTTP 500 for page 0, so it is left out. ${ADVICE}`);
      else if (!(error instanceof WeirError) || error.retryable) throw error;
    });
  if (!zero?.records.length) return;
  // Two different pages may share a few records: a pinned one, or one that has moved between the requests.
  const known = new Set(textsOf(zero));
  if (textsOf(one).filter((text) => known.has(text)).length > one.records.length / 2) return;
  throw new WeirError("would_lose_data", `the server also has a page 0, with other records. ${ADVICE}`);
}
