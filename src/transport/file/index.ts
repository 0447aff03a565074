import { resolve } from "node:path";
import { z } from "zod";
import { csvOptions } from "../../codec/csv/options.js";
import type { Endpoint, Transport } from "../transport.js";

export const sourceOptions = z.strictObject({
  follow: z.boolean().default(false).describe("Wait at the end of the file for more lines."),
  arrays: z
    .enum(["items", "whole"])
    .optional()
    .describe(
      "Whether a JSON file that is one array holds a message for each item, or is one message. By default `whole` if the contract describes an array.",
    ),
  format: z
    .enum(["csv", "json"])
    .optional()
    .describe("What the file holds. By default its content and its name decide."),
  ...csvOptions.shape,
});
export type FileSourceOptions = z.infer<typeof sourceOptions>;

const sinkOptions = z.strictObject({
  escape_formulas: z
    .boolean()
    .optional()
    .describe("CSV: put `'` before a cell that a spreadsheet would run. Dead letters always get it."),
});

const noPath = ({ target }: Endpoint): string | undefined =>
  target === "" ? "the path is missing" : undefined;

/** `file:-` is standard input as a source, and standard output as a sink. */
export const fileTransport: Transport<FileSourceOptions, z.infer<typeof sinkOptions>> = {
  scheme: "file",
  form: "file:PATH",
  source: {
    options: sourceOptions,
    valuesOnly: true,
    extent: ({ target, options }) => (target === "-" ? "once" : options.follow ? undefined : "whole"),
    refusal: noPath,
    create: async (endpoint, context) => new (await import("./source.js")).FileSource(endpoint, context),
    diagnose: async ({ target }, { folder }) =>
      (await import("./diagnose.js")).diagnoseSource(target, folder),
  },
  sink: {
    options: sinkOptions,
    valuesOnly: true,
    refusal: noPath,
    create: async ({ target, options }, { folder, role, contracts, outputContracts }) =>
      new (await import("./sink.js")).FileSink(target, folder, {
        holdsDeadLetters: role === "dlq",
        contracts: role === "to" ? outputContracts : contracts,
        escapesFormulas: options.escape_formulas,
      }),
    diagnose: async ({ target }, { folder }) => (await import("./diagnose.js")).diagnoseSink(target, folder),
  },
  feeds: (sink, source, folder) =>
    sink.target !== "-" && resolve(folder, sink.target) === resolve(folder, source.target),
};
