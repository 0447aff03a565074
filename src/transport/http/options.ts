import { z } from "zod";
import { timeout } from "../../value/duration.js";
import { tlsOptions } from "../tls.js";
import { HEADER_NAME, isFraming } from "./header-names.js";

const headers = z
  .record(z.string(), z.string().regex(/^[\x20-\x7e]*$/, "must be one line of printable ASCII"))
  .superRefine((record, context) => {
    for (const name of Object.keys(record)) {
      const refuse = (message: string): void => context.addIssue({ code: "custom", message, path: [name] });
      if (!HEADER_NAME.test(name)) refuse("is not a valid name for an HTTP header");
      else if (isFraming(name.toLowerCase()) || /^idempotency-key$/i.test(name)) refuse("is set by Weir");
    }
  });

export const httpSinkOptions = z.strictObject({
  timeout: timeout.prefault("30s").describe("How long one request may take."),
  attempts: z
    .int()
    .min(1)
    .optional()
    .describe("Dead-letters a message after this many failed requests. Without it, Weir retries for ever."),
  headers: headers.default({}).describe("Headers for every request, such as `Authorization`."),
});

export const httpsSinkOptions = httpSinkOptions.extend({
  tls: tlsOptions.optional().describe("Certificates to trust and to present."),
});

export const listenOptions = z.strictObject({
  timeout: timeout.prefault("30s").describe("How long a request may wait before it is answered with 503."),
  max_pending: z.int().min(1).default(1000).describe("The most requests that wait at once."),
  token: z
    .string()
    .regex(/^[\x21-\x7e]+$/, "must be printable ASCII without spaces")
    .optional()
    .describe("Requests must carry `Authorization: Bearer TOKEN`."),
});

export type SinkOptions = z.infer<typeof httpsSinkOptions>;
export type ListenOptions = z.infer<typeof listenOptions>;
