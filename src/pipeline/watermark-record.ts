import { createHash } from "node:crypto";
import { z } from "zod";
import { WeirError } from "../errors/weir-error.js";
import type { Wiring } from "../route/wiring.js";
import { isJsonObject } from "../value/json-value.js";
import { stringifyJson } from "../value/stringify.js";

export const FORMAT = 1;

const record = z.object({
  weir: z.literal(FORMAT),
  /** `NAMESPACE.ROUTE`. */
  route: z.string(),
  /** The source's address, for people. `reads` is what tells two sources apart. */
  source: z.string(),
  reads: z.string(),
  /** Null once a full refresh has forgotten it. */
  mark: z.string().nullable(),
  updated_at: z.iso.datetime(),
});

/** A watermark as it is stored, in a file or a store. */
export type WatermarkRecord = z.output<typeof record>;
export type WatermarkOwner = Pick<WatermarkRecord, "route" | "source" | "reads">;

/** Where one route's mark for one source is kept. Every method throws a WeirError. */
export interface WatermarkPlace {
  readonly name: string;
  load(): Promise<WatermarkRecord | undefined>;
  /** Whole or not at all. Of two at once, either may stay: each covers only what was delivered. */
  save(record: WatermarkRecord): Promise<void>;
  /** Throws if `save` would. */
  checkWritable(): Promise<void>;
  /** Whether the route has a mark here for a source that reads something else. */
  hasOthers(): Promise<boolean>;
}

export function ownerOf(wiring: Wiring): WatermarkOwner {
  const { params = {} } = wiring.context;
  const { endpoint, side } = wiring.from;
  const route = wiring.context.group;
  // Where a source does not say what matters, everything does: a needless restart only repeats records.
  const identity = side.identity?.(endpoint, params) ?? [endpoint.options, params];
  // What a filter passes over for one value, a run with another must still be given.
  const filtering = wiring.runParams?.filtering.map((name) => [name, params[name]]) ?? [];
  const text = stringifyJson(sorted([route, endpoint.address, identity, ...filtering]));
  const reads = createHash("sha256").update(text).digest("hex").slice(0, 32);
  return { route, source: endpoint.address, reads };
}

/** The order of keys in a configuration means nothing. */
function sorted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sorted);
  if (!isJsonObject(value)) return value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, sorted(value[key])]));
}

export function checkedRecord(value: unknown, owner: WatermarkOwner, place: string): WatermarkRecord {
  const parsed = record.safeParse(value);
  if (parsed.success && parsed.data.reads === owner.reads) return parsed.data;
  const format = isJsonObject(value) ? value.weir : undefined;
  const fault =
    typeof format === "number" && format > FORMAT
      ? `is from a newer release of Weir. Its format is ${format}, and this release reads up to ${FORMAT}. Upgrade Weir`
      : `${parsed.success ? "is that of another source" : "is damaged"}. Restore it, or read everything again with --full-refresh`;
  throw new WeirError("invalid_input", `the watermark in ${place} ${fault}.`);
}
