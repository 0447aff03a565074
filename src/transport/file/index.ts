import { resolve } from "node:path";
import { z } from "zod";
import type { Endpoint, Transport } from "../transport.js";

const sourceOptions = z.strictObject({
  follow: z.boolean().default(false).describe("Wait at the end of the file for more lines."),
  arrays: z
    .enum(["items", "whole"])
    .optional()
    .describe(
      "Whether a JSON file that is one array holds a message for each item, or is one message. By default `whole` if the contract describes an array.",
    ),
});
export type FileSourceOptions = z.infer<typeof sourceOptions>;

const noPath = ({ target }: Endpoint): string | undefined =>
  target === "" ? "the path is missing" : undefined;

/** `file:-` is standard input as a source, and standard output as a sink. */
export const fileTransport: Transport<FileSourceOptions, object> = {
  scheme: "file",
  form: "file:PATH",
  source: {
    options: sourceOptions,
    refusal: noPath,
    create: async (endpoint, context) => new (await import("./source.js")).FileSource(endpoint, context),
    diagnose: async ({ target }, { folder }) =>
      (await import("./diagnose.js")).diagnoseSource(target, folder),
  },
  sink: {
    options: z.strictObject({}),
    refusal: noPath,
    create: async ({ target }, { folder }) => new (await import("./sink.js")).FileSink(target, folder),
    diagnose: async ({ target }, { folder }) => (await import("./diagnose.js")).diagnoseSink(target, folder),
  },
  feeds: (sink, source, folder) =>
    sink.target !== "-" && resolve(folder, sink.target) === resolve(folder, source.target),
};
