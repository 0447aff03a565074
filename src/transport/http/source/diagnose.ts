import { messageOf } from "../../../errors/weir-error.js";
import type { Diagnosis, Endpoint, TransportContext } from "../../transport.js";
import { markIn, markOf } from "./incremental/mark.js";
import { paramFor } from "./incremental/param.js";
import type { SourceOptions } from "./options.js";
import { outlineOf } from "./outline.js";
import { Pages } from "./pages.js";
import { keysOf } from "./path.js";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** Reads the first two pages, as a first run would, with one attempt each. */
export async function diagnose(
  endpoint: Endpoint<SourceOptions>,
  context: TransportContext,
): Promise<Diagnosis[]> {
  const { address, options } = endpoint;
  const { incremental } = options;
  const found: Diagnosis[] = [];
  const warning = (message: string): void => void found.push({ status: "warning", message });
  const done = new AbortController();
  let pages: Pages | undefined;
  try {
    const start = markOf(incremental?.start);
    pages = new Pages(
      { ...endpoint, options: { ...options, attempts: 1 } },
      {
        folder: context.folder,
        events: { ...context.events, warning },
        signal: done.signal,
        since: incremental && start && paramFor(start, incremental, 0),
        isSample: false,
      },
    );
    const { protocol, hostname } = new URL(address);
    if (protocol === "http:" && !LOOPBACK.test(hostname) && pages.client.signIn.hasCredentials)
      warning(`${address} has no TLS, so its credentials travel in the clear`);

    const records = (await pages.next())?.records ?? [];
    const second = await pages.next();
    const count = `${records.length} ${records.length === 1 ? "record" : "records"}`;
    const rest =
      second?.records.length || !pages.ended ? "its first page, and paging leads on" : "its only page";
    found.unshift({ status: "ok", message: `${address} has ${count} in ${rest}` });
    const keys = (incremental && keysOf(incremental.field)) ?? [];
    if (incremental && records[0] && !records.some(({ bytes }) => markIn(bytes, keys, context.limits))) {
      const first = `The first is ${outlineOf(records[0])}`;
      warning(
        `incremental.field: no record of the first page has a time or number at ${incremental.field}. ${first}`,
      );
    }
  } catch (error) {
    found.unshift({ status: "failed", message: messageOf(error) });
  } finally {
    done.abort();
    pages?.client.close();
  }
  return found;
}
