import { z } from "zod";
import { contractChannelOptions } from "../notify/options.js";
import { duration, timeout } from "../value/duration.js";
import { DEFAULT_STORE, isStoreAddress, STORE_FORMS } from "./address.js";

const REQUIRABLE = ["owner", "contact", "domain", "description", "consumers", "examples", "quality"] as const;
const PROMISES = ["backward", "forward", "full", "none"] as const;

export const policyOptions = z.strictObject({
  require: z
    .array(z.enum(REQUIRABLE))
    .default([])
    .describe("What a version must have to be published. `contact` is the owner's."),
  listed: z
    .array(z.enum(["owner", "domain"]))
    .default([])
    .describe("Which of these must be among those that `weir store seed` has loaded."),
  compatibility: z
    .array(z.enum(PROMISES))
    .min(1)
    .default([...PROMISES])
    .describe("The values of `compatibility` that a version may have."),
  own_approval: z
    .boolean()
    .default(false)
    .describe("Whether a token may approve a proposal of its own to change concepts."),
});
export type StorePolicy = z.output<typeof policyOptions>;

const age = duration.refine((ms) => ms > 0, "must be more than 0");

/** weir.yaml's `store`. */
export const storeOptions = z.strictObject({
  address: z
    .string()
    .refine(isStoreAddress, `must be ${STORE_FORMS}`)
    .default(DEFAULT_STORE)
    .describe("Where contracts, quality reports, violations, runs and the audit log are kept."),
  policy: policyOptions.prefault({}),
  notify: z
    .array(contractChannelOptions)
    .default([])
    .describe("Where to tell of new versions and changes of status."),
  report_period: timeout.prefault("5m").describe("How much time one quality report covers."),
  save_interval: timeout.prefault("15s").describe("How often a sidecar saves what it has counted."),
  retention: z
    .strictObject({
      reports: age.prefault("30d").describe("How long quality reports and breaches are kept."),
      violations: age
        .prefault("90d")
        .describe("How long a violation is kept after it was last seen or decided on."),
      runs: age.prefault("90d").describe("How long the runs of pipelines are kept."),
      log: age.optional().describe("How long the audit log is kept. For ever by default."),
    })
    .prefault({}),
});
export type StoreOptions = z.output<typeof storeOptions>;

/** weir.yaml's `follow`, for when `contracts` is a store or a Weir server. */
export const followOptions = z.strictObject({
  token: z.string().min(1).optional().describe("A token for the Weir server. `WEIR_STORE_TOKEN` by default."),
  interval: timeout.prefault("5s").describe("How often to ask for changes."),
  cache: z
    .string()
    .min(1)
    .optional()
    .describe(
      "A file for a copy of the last good contracts, to start from while the store or server is down.",
    ),
});
export type FollowOptions = z.output<typeof followOptions>;
