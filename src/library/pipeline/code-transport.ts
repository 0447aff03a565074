// A caller's own records and function, as a transport like any other.

import { z } from "zod";
import { decodeJson, Undecodable } from "../../codec/json.js";
import { CODE_SCHEME } from "../../config/rejection-faults.js";
import { WeirError } from "../../errors/weir-error.js";
import { sinkOf } from "../../pipeline/rejections.js";
import type { Sink } from "../../transport/ports.js";
import type { Transport } from "../../transport/transport.js";
import { untilAborted } from "../../transport/until-aborted.js";
import type { Limits } from "../../value/limits.js";
import { IterableSource, type Records } from "./iterable-source.js";
import type { Receiver, RecordSource } from "./option-types.js";

export const CODE_ADDRESSES = { from: `${CODE_SCHEME}:from`, to: `${CODE_SCHEME}:to` };

export function codeTransport(
  records: RecordSource<unknown> | undefined,
  receive: Receiver<unknown> | undefined,
): Transport {
  const common = { options: z.strictObject({}), valuesOnly: true };
  return {
    scheme: CODE_SCHEME,
    form: "an iterable or a function",
    ...(records && {
      source: {
        ...common,
        extent: () => (Array.isArray(records) ? "whole" : "once"),
        create: async ({ address }, { params = {} }) =>
          new IterableSource(address, () =>
            typeof records === "function" ? records(params) : (records as Records),
          ),
      },
    }),
    ...(receive && {
      sink: { ...common, create: async (_endpoint, { limits }) => functionSink(receive, limits) },
    }),
  };
}

function functionSink(receive: Receiver<unknown>, limits: Limits): Sink {
  return sinkOf(async ({ messages, signal, confirm, refuse }) => {
    const taken = new Map<number, unknown>();
    for (const [index, { value }] of messages.entries()) {
      const record = value && decodeJson(value, { ...limits, maxBytes: value.length });
      if (value === null || record instanceof Undecodable) refuse(index, "a function takes JSON values only");
      else taken.set(index, record);
    }
    if (taken.size === 0) return;
    const call = async (): Promise<unknown> => receive([...taken.values()]);
    const called = call().catch((cause: unknown) => {
      // Its text could quote a record, and a summary is stored.
      throw new WeirError(
        "invalid_config",
        `the function given to to() threw ${(cause as Error)?.name ?? "an error"}`,
        { cause },
      );
    });
    await untilAborted(called, signal);
    for (const index of taken.keys()) confirm(index);
  });
}
