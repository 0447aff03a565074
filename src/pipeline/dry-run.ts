// A dry run is the same route, from a source that leaves no trace to a sink that keeps a few records.

import { decodeJson, Undecodable } from "../codec/json.js";
import { WeirError } from "../errors/weir-error.js";
import type { Attachment, Wiring } from "../route/wiring.js";
import type { Batch, Sink, Source, UnitOfWork } from "../transport/ports.js";
import type { Side } from "../transport/transport.js";
import { sinkOf } from "./rejections.js";

const SAMPLE_SIZE = 5;
const NOT_SHOWN = "(not JSON)";

export class DryRun {
  readonly sample: unknown[] = [];
  readonly wiring: Wiring;

  /** Throws a WeirError if the source cannot be read without taking its messages. */
  constructor(real: Wiring, limit: number | undefined, redact: (record: unknown) => unknown) {
    const { from, to, context } = real;
    const look = lookerAt(real, limit);
    const create: typeof look = async (...given) =>
      limit === undefined ? look(...given) : limited(await look(...given), limit);
    const sink = sinkOf(async ({ messages, confirm }) => {
      for (const { value } of messages.slice(0, SAMPLE_SIZE - this.sample.length)) {
        const record = value && decodeJson(value, context.limits);
        this.sample.push(record instanceof Undecodable ? NOT_SHOWN : value && redact(record));
      }
      for (const index of messages.keys()) confirm(index);
    });
    const sampler: Attachment<Sink> = {
      endpoint: (to ?? from).endpoint,
      side: { options: from.side.options, create: async () => sink },
    };
    this.wiring = {
      from: { ...from, side: { ...from.side, create } },
      to: sampler,
      dlq: undefined,
      context: { ...context, exactlyOnce: false },
    };
  }
}

function lookerAt(
  { from, context }: Wiring,
  last: number | undefined,
): Side<Source, unknown, unknown>["create"] {
  const { side, endpoint } = from;
  const { look } = side;
  // These keep no place of their own, but for a watermark, which a dry run only reads.
  if (context.extent !== undefined || endpoint.scheme === "file") return (...given) => side.create(...given);
  if (look) return (place, given) => look.call(side, place, { ...given, readOnly: true }, { last });
  const why = "cannot be read without taking its messages, so there can be no dry run";
  throw new WeirError("invalid_config", `${endpoint.address} ${why}.`);
}

/** Ends after `limit` messages. It has one batch out at a time, as a part of one may come again. */
function limited(source: Source, limit: number): Source {
  let left = limit;
  let returned: Promise<void> | undefined;
  return {
    open: () => source.open(),
    close: () => source.close(),
    async next(signal): Promise<Batch | undefined> {
      await returned;
      const batch = left > 0 ? await source.next(signal) : undefined;
      if (batch === undefined) return undefined;
      let giveBack: () => void;
      returned = new Promise((resolve) => {
        giveBack = resolve;
      });
      const begin = (): UnitOfWork => {
        const work = batch.begin();
        const commit: UnitOfWork["commit"] = async (outcomes) => {
          const isTaken = await work.commit(outcomes);
          if (isTaken) left -= outcomes.length;
          return isTaken;
        };
        return {
          commit: (outcomes) => commit(outcomes).finally(giveBack),
          abort: () => work.abort().finally(giveBack),
        };
      };
      return { origin: batch.origin, revoked: batch.revoked, messages: batch.messages.slice(0, left), begin };
    },
  };
}
