import { WeirError } from "../../errors/weir-error.js";
import type { Batch, Source, SourceMessage } from "../ports.js";
import type { Endpoint, Span, TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import { QueueBrowser } from "./browser.js";
import type { ConnectionOptions } from "./connection-options.js";
import type { QueueSourceOptions } from "./options.js";

/** A queue can only be read from its head, so what comes before the span is read and passed over. */
export function lookAtQueue(
  endpoint: Endpoint<QueueSourceOptions, ConnectionOptions>,
  context: TransportContext,
  { last, since }: Span,
): Source {
  if (last !== undefined && since !== undefined)
    throw new WeirError("invalid_config", "a queue can be read by count or by time, but not by both.");
  const browser = new QueueBrowser(endpoint, context);
  const origin = { address: endpoint.address };
  const returned = new Wakeup();
  const neverRevoked = new AbortController().signal;
  let inHand: readonly SourceMessage[] = [];
  let isOut = false;

  function settle(count: number): true {
    inHand = inHand.slice(count);
    isOut = false;
    context.events.lag(origin, browser.left + inHand.length);
    returned.notify();
    return true;
  }
  const work = {
    commit: async ({ length }: readonly unknown[]) => settle(length),
    abort: async () => void settle(0),
  };

  return {
    forgets: true,
    async open() {
      await browser.open();
      context.events.lag(origin, browser.total);
    },
    async next(signal): Promise<Batch | undefined> {
      while (isOut && !signal.aborted) await returned.wait(signal);
      while (inHand.length === 0) {
        const taken = await browser.take(signal);
        if (taken.length === 0) return undefined;
        const first = last === undefined ? 0 : Math.max(0, browser.left + taken.length - last);
        inHand = taken
          .slice(first)
          .filter(({ timestamp }) => since === undefined || (timestamp ?? since) >= since);
      }
      if (signal.aborted) return undefined;
      isOut = true;
      return { origin, messages: inHand, revoked: neverRevoked, begin: () => work };
    },
    close: () => browser.close(),
  };
}
