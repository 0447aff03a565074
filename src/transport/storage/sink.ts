import { isReplaceable, type WritingOptions } from "../file/options.js";
import type { Sink } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { formatFor } from "./formats/index.js";
import { PartNames } from "./names.js";
import { PartSink } from "./part-sink.js";
import { StagedSink } from "./staged-sink.js";
import type { Storage } from "./storage.js";

/** For a place that cannot be appended to. */
export async function storedSink(
  storage: Storage,
  { target, address, options }: Pick<Endpoint<WritingOptions>, "target" | "address" | "options">,
  { role, extent, contracts, outputContracts, limits, events }: TransportContext,
): Promise<Sink> {
  const format = await formatFor(address, {
    holdsDeadLetters: role === "dlq",
    contracts: role === "to" ? outputContracts : contracts,
    escapesFormulas: options.escape_formulas,
    limits,
    warn: (message) => events.warning(message),
  });
  const parts = new PartNames(target);
  if (extent !== "whole" && extent !== "incremental")
    return new PartSink(storage, format, parts, options.part_interval ?? 0);
  // Only a run that has read everything holds all that an earlier one delivered.
  const replaces = role === "to" && extent === "whole" && isReplaceable(target, options);
  return new StagedSink(storage, format, parts, replaces ? target : undefined);
}
