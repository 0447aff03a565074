import type { z } from "zod";
import type { Transport } from "../transport.js";
import { printableAddress, readAddress } from "./address.js";
import {
  httpSinkOptions,
  httpsSinkOptions,
  type ListenOptions,
  listenOptions,
  type SinkOptions,
} from "./options.js";

function sinkTransport(scheme: string, options: z.ZodType<SinkOptions>): Transport<never, SinkOptions> {
  const form = `${scheme}://HOST/PATH`;
  return {
    scheme,
    form,
    sink: {
      options,
      refusal: ({ target }) =>
        readAddress(scheme, target) === undefined
          ? `must be ${form}, with special characters in a password, and "@" in a path, percent-encoded`
          : undefined,
      create: async (endpoint, context) => new (await import("./sink.js")).HttpSink(endpoint, context),
      diagnose: async (endpoint, context) => (await import("./reach.js")).diagnose(endpoint, context),
    },
    printable: (target) => printableAddress(scheme, target),
  };
}

export const httpSink = sinkTransport("http", httpSinkOptions);
export const httpsSink = sinkTransport("https", httpsSinkOptions);

const PATH = /^(\/(?!\.\.?(\/|$))[\w.~-]+)+$/;
const WEIRS_OWN = /^\/(metrics|healthz|readyz|api)(\/|$)/;

export const listenSource: Transport<ListenOptions, never> = {
  scheme: "listen",
  form: "listen:/PATH",
  source: {
    options: listenOptions,
    refusal: ({ target }, { readOnly }) => {
      if (readOnly) return "its 202 says that a sink has the message, so the route needs a `to`";
      if (!PATH.test(target)) return "must be a path of letters, digits and ._~-, such as listen:/orders";
      return WEIRS_OWN.test(target) ? "/metrics, /healthz, /readyz and /api are Weir's own paths" : undefined;
    },
    create: async (endpoint, context) => new (await import("./listen.js")).ListenSource(endpoint, context),
  },
};
