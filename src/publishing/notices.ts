import { Channel, type NoticeEvents } from "../notify/channel.js";
import { type ContractChange, contractNoticeOf } from "../notify/contract-notice.js";
import type { ContractChannelOptions } from "../notify/options.js";

export interface ContractNotices {
  /** For a Publisher. It returns at once. */
  changed(change: ContractChange): void;
  /** Gives what is waiting this long to leave. */
  close(withinMs: number): Promise<void>;
}

/** The addresses are the operator's. A contract's consumers only choose among them. */
export function openNotices(
  options: readonly ContractChannelOptions[],
  events: NoticeEvents,
): ContractNotices {
  const channels = options.map((each) => new Channel(each, events));
  return {
    changed(change) {
      const notice = contractNoticeOf(change);
      for (const channel of channels) channel.offer(notice);
    },
    close: async (withinMs) => void (await Promise.all(channels.map((channel) => channel.close(withinMs)))),
  };
}
