import type { WeirError } from "../../../../errors/weir-error.js";
import type { Page } from "../page.js";
import type { StatusError } from "../statuses.js";

/** How one page is asked for: by the value of the paging parameter, by its own URL, or, if neither, plainly. */
export interface Turn {
  readonly value?: unknown;
  readonly url?: URL;
}

export interface Pager {
  readonly first: Turn;
  /**
   * Called for each page in order, with its number from 1. Undefined after the last. Where it cannot tell whether
   * more follows, or cannot get there, it throws a WeirError rather than end early.
   */
  after(page: Page, number: number): Turn | undefined;
  /** For a turn that the server refuses: the failure, or undefined if that is how it says that the pages have ended. */
  refused?(error: StatusError): WeirError | undefined;
}

export type Warn = (message: string) => void;
