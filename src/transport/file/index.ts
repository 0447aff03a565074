import { namesWrittenAt } from "../storage/names.js";
import type { Endpoint, RouteFacts, Transport } from "../transport.js";
import { isGlob, wouldRead } from "./glob.js";
import {
  type FileSourceOptions,
  isReplaceable,
  sourceOptions,
  type WritingOptions,
  writingOptions,
  writingRefusal,
} from "./options.js";
import { canBeAppendedTo, fileSink, fileSource } from "./sides.js";

export { type FileSourceOptions, sourceOptions };

const NO_PATH = "the path is missing";

function sourceRefusal(
  { target, options }: Endpoint<FileSourceOptions>,
  { folder }: RouteFacts,
): string | undefined {
  if (target === "") return NO_PATH;
  if (options.incremental && (options.follow || target === "-"))
    return "incremental is for whole files, and not for one that is followed or piped";
  return options.follow && isGlob(target, folder)
    ? "follow takes one file. To take new files as they come, run a pipeline with incremental: true"
    : undefined;
}

/** `file:-` is standard input as a source, and standard output as a sink. */
export const fileTransport: Transport<FileSourceOptions, WritingOptions> = {
  scheme: "file",
  form: "file:PATH",
  source: {
    options: sourceOptions,
    valuesOnly: true,
    extent({ target, options }) {
      if (target === "-") return "once";
      return options.follow ? undefined : options.incremental ? "incremental" : "whole";
    },
    // The address says it all: another way to read the cells makes no file new.
    identity: () => null,
    refusal: sourceRefusal,
    create: fileSource,
    diagnose: async (endpoint, { folder }) =>
      (await import("./diagnose.js")).diagnoseSource(endpoint, folder),
  },
  sink: {
    options: writingOptions,
    valuesOnly: true,
    refusal: ({ target, options }, { role }) =>
      target === "" ? NO_PATH : writingRefusal(target, options, role),
    replaces: ({ target, options }) =>
      canBeAppendedTo(target) ? options.replace === true : isReplaceable(target, options),
    create: fileSink,
    diagnose: async (endpoint, { folder }) => (await import("./diagnose.js")).diagnoseSink(endpoint, folder),
  },
  feeds({ target }, source, folder) {
    const names = canBeAppendedTo(target) ? [target] : namesWrittenAt(target);
    return target !== "-" && names.some((name) => wouldRead(source.target, name, folder));
  },
};
