import { z } from "zod";
import { STATUSES } from "../contract/format/contract-file.js";

export const BUNDLE_LIMITS = { bytes: 2 * 1024 * 1024, files: 500, pathLength: 500 } as const;

/** A contract as its author wrote it, with every file that it refers to. */
export const bundle = z.object({
  entry: z.string().describe("The path of the file that holds the contract."),
  pointer: z.string().optional().describe("A place in that file, as after `#` in FILE#/$defs/Order."),
  files: z.array(
    z.object({
      path: z
        .string()
        .describe("A relative path with `/`, or the http or https address that it is a copy of."),
      text: z.string(),
    }),
  ),
});
export type Bundle = z.output<typeof bundle>;

/** The status and sunset are the store's, and overrule those in the text. */
export const bundledVersion = z.object({
  name: z.string(),
  version: z.string(),
  status: z.enum(STATUSES),
  sunset: z.string().optional(),
  bundle,
});
export type BundledVersion = z.output<typeof bundledVersion>;

/** What a follower gets from a store or a server, and keeps as its cached copy. */
export const snapshot = z.object({
  weir: z.literal(1),
  revision: z.string().describe("Changes whenever one of these versions, or its status, does."),
  versions: z.array(bundledVersion),
});
export type Snapshot = z.output<typeof snapshot>;
