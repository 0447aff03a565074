import type { z } from "zod";
import type { Transport } from "../transport.js";
import { addressFault, printableAddress } from "./address.js";
import {
  httpSinkOptions,
  httpsSinkOptions,
  type ListenOptions,
  listenOptions,
  type SinkOptions,
} from "./options.js";
import { httpSourceOptions, httpsSourceOptions, type SourceOptions } from "./source/options.js";
import { sourceSide } from "./source/side.js";

function webTransport(
  scheme: string,
  sourceOptions: z.ZodType<SourceOptions>,
  sinkOptions: z.ZodType<SinkOptions>,
): Transport<SourceOptions, SinkOptions> {
  return {
    scheme,
    form: `${scheme}://HOST/PATH`,
    source: sourceSide(sourceOptions),
    sink: {
      options: sinkOptions,
      refusal: ({ target }) => addressFault(scheme, target),
      create: async (endpoint, context) => new (await import("./sink.js")).HttpSink(endpoint, context),
      diagnose: async (endpoint, context) => (await import("./reach.js")).diagnose(endpoint, context),
    },
    printable: (target) => printableAddress(scheme, target),
  };
}

export const httpTransport = webTransport("http", httpSourceOptions, httpSinkOptions);
export const httpsTransport = webTransport("https", httpsSourceOptions, httpsSinkOptions);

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
