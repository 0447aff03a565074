import { randomUUID } from "node:crypto";
import type { Source } from "../ports.js";
import type { Side } from "../transport.js";
import { checkUp, existence } from "./checkup.js";
import type { ConnectionOptions } from "./connection-options.js";
import type { QueueSourceOptions, TapOptions } from "./options.js";
import { checkMayRead } from "./permissions.js";
import { diagnoseSourceLimit } from "./queue-safety.js";
import { QueueSource } from "./queue-source.js";
import { bind, declareTap, ensureQueue } from "./topology.js";

type Driver<Options> = Required<Pick<Side<Source, Options, ConnectionOptions>, "create" | "diagnose">>;

export const queueSource: Driver<QueueSourceOptions> = {
  async create(endpoint, context) {
    const { target: queue, options } = endpoint;
    let checked = false;
    return new QueueSource(endpoint, context, async (link) => {
      await ensureQueue(link, queue, options.declare);
      await checkMayRead(link, queue);
      for (const { exchange, routing_keys } of options.bind) await bind(link, queue, exchange, routing_keys);
      if (!checked && endpoint.connection.management_url !== undefined) {
        checked = true;
        // It is only advice, so the start does not wait for it.
        void diagnoseSourceLimit(endpoint, context.folder).then((found) => {
          if (found?.status === "warning") context.events.warning(found.message);
        });
      }
      return queue;
    });
  },

  async diagnose(endpoint, context) {
    const { target: queue, options, connection } = endpoint;
    const found = await checkUp(connection, context, [
      ...options.bind.map(({ exchange }) => existence("exchange", exchange)),
      existence("queue", queue, options.declare),
      { ok: `may read queue "${queue}"`, run: (link) => checkMayRead(link, queue), needs: `read "${queue}"` },
    ]);
    const allWell = found.every(({ status }) => status === "ok");
    const limit = allWell ? await diagnoseSourceLimit(endpoint, context.folder) : undefined;
    return limit ? [...found, limit] : found;
  },
};

export const tapSource: Driver<TapOptions> = {
  async create(endpoint, context) {
    return new QueueSource(endpoint, context, async (link) => {
      const queue = await declareTap(link, endpoint.target, context.group, endpoint.options);
      await checkMayRead(link, queue);
      return queue;
    });
  },

  diagnose({ target: exchange, connection }, context) {
    const nothing = { routing_keys: [randomUUID()], max_length: 1 };
    return checkUp(connection, context, [
      existence("exchange", exchange),
      {
        ok: `may tap exchange "${exchange}"`,
        run: async (link) => checkMayRead(link, await declareTap(link, exchange, context.group, nothing)),
        needs: `read "${exchange}", and to configure, write and read "${context.group}.tap.*"`,
      },
    ]);
  },
};
