// Which source or sink serves a file address. What one plain file does not need is loaded only when it is used.

import type { Sink, Source } from "../ports.js";
import { namesParts } from "../storage/names.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { isGlob } from "./glob.js";
import { type FileSourceOptions, type WritingOptions, warnIfNotReplaced } from "./options.js";
import type { FileContext } from "./source.js";

export const canBeAppendedTo = (target: string): boolean =>
  !namesParts(target) && !/\.(gz|parquet)$/i.test(target);

export const canBeFollowed = (target: string, folder: string): boolean =>
  canBeAppendedTo(target) && !isGlob(target, folder);

export async function fileSource(
  endpoint: Pick<Endpoint<FileSourceOptions>, "target" | "address" | "options">,
  context: FileContext & Pick<TransportContext, "watermark">,
): Promise<Source> {
  if (!endpoint.options.incremental && !isGlob(endpoint.target, context.folder))
    return new (await import("./source.js")).FileSource(endpoint, context);
  const [{ StoredSource }, { Disk }] = await Promise.all([
    import("../storage/source.js"),
    import("./disk.js"),
  ]);
  return new StoredSource(new Disk(context.folder), endpoint, context);
}

export async function fileSink(endpoint: Endpoint<WritingOptions>, context: TransportContext): Promise<Sink> {
  const { target, address, options } = endpoint;
  const { folder, role, extent, contracts, outputContracts } = context;
  warnIfNotReplaced(address, options, context);
  if (canBeAppendedTo(target) && !(options.replace && extent === "whole")) {
    return new (await import("./sink.js")).FileSink(target, folder, {
      holdsDeadLetters: role === "dlq",
      contracts: role === "to" ? outputContracts : contracts,
      escapesFormulas: options.escape_formulas,
    });
  }
  const [{ storedSink }, { Disk }] = await Promise.all([import("../storage/sink.js"), import("./disk.js")]);
  return storedSink(new Disk(folder), endpoint, context);
}
