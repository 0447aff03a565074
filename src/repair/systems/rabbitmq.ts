import { type BrowsedMessage, QueueBrowser } from "../../transport/rabbitmq/browser.js";
import type { ConnectionOptions } from "../../transport/rabbitmq/connection-options.js";
import { type QueueSinkOptions, queueSourceOptions } from "../../transport/rabbitmq/options.js";
import type { System } from "./system.js";

/** A queue needs no ledger: what was replayed is acknowledged, and gone. */
export const rabbitmqSystem: System = {
  async reader({ endpoint }, context) {
    const { delivery_limit } = endpoint.options as QueueSinkOptions;
    const options = queueSourceOptions.parse({ delivery_limit });
    const connection = endpoint.connection as ConnectionOptions;
    const browser = new QueueBrowser({ ...endpoint, options, connection }, context);
    return {
      open: () => browser.open(),
      take: (signal) => browser.take(signal),
      get done() {
        return browser.total === 0 ? 1 : 1 - browser.left / browser.total;
      },
      remove: (messages) => browser.remove(messages.map((each) => (each as BrowsedMessage).tag)),
      close: () => browser.close(),
    };
  },
  journal: () => undefined,
};
