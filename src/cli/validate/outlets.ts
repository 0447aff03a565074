import type { Outlet, Outlets } from "../../route/wiring.js";
import { canBeAppendedTo } from "../../transport/file/sides.js";
import { FileSink } from "../../transport/file/sink.js";
import type { Sink } from "../../transport/ports.js";
import type { FormatSettings } from "../../transport/storage/formats/format.js";
import { PartNames } from "../../transport/storage/names.js";

const NOWHERE: Sink = { open: async () => {}, write: async () => {}, close: async () => {} };

export async function outletsFor(
  flags: { readonly to?: string; readonly dlq?: string; readonly escapeFormulas?: boolean },
  shared: Pick<FormatSettings, "contracts" | "limits" | "warn">,
): Promise<Outlets> {
  const outlet = async (path: string, holdsDeadLetters: boolean): Promise<Outlet> => ({
    address: `file:${path}`,
    sink: await sinkFor(path, { ...shared, holdsDeadLetters, escapesFormulas: flags.escapeFormulas }),
  });
  const dlq =
    flags.dlq === undefined
      ? { address: "the report", sink: NOWHERE, discards: true }
      : await outlet(flags.dlq, true);
  return {
    to: flags.to === undefined ? undefined : await outlet(flags.to, false),
    dlq: { ...dlq, format: "envelope", carriesHeaders: false },
  };
}

async function sinkFor(path: string, settings: FormatSettings): Promise<Sink> {
  if (canBeAppendedTo(path)) return new FileSink(path, ".", { ...settings, isOneRun: true });
  const [{ StagedSink }, { Disk }, { formatFor }] = await Promise.all([
    import("../../transport/storage/staged-sink.js"),
    import("../../transport/file/disk.js"),
    import("../../transport/storage/formats/index.js"),
  ]);
  return new StagedSink(new Disk("."), await formatFor(path, settings), new PartNames(path), path);
}
