import type { OptionName } from "../../codec/csv/options.js";
import type { RowRecord } from "../../codec/csv/table.js";
import type { Origin, SourceMessage } from "../ports.js";
import type { TransportContext, TransportEvents } from "../transport.js";
import { type AvroReading, avroRecords } from "./avro-records.js";
import type { Run } from "./batches.js";
import { openContent } from "./content.js";
import type { ReadingOptions } from "./options.js";
import { readRecords } from "./records.js";
import type { FileRecord } from "./splitter.js";
import type { Input } from "./text.js";

/** A record past the size limit still gets its dead letter, up to this many times the limit. */
const OVERSIZE_FACTOR = 4;
const JSON_LINES = /\.(jsonl|ndjson)(\.gz)?$/i;
const NO_HEADERS = Object.freeze([]);

export type ReadingContext = Pick<TransportContext, "limits" | "describesArrays" | "contracts"> &
  Pick<AvroReading, "contract"> & {
    readonly events?: Pick<TransportEvents, "info">;
    /** As in weir.yaml by default. */
    readonly optionName?: OptionName;
  };
type AnyRecord = FileRecord & Pick<RowRecord, "row" | "amend">;

/** The records of a file or an object, in whichever format it is. */
export async function* runsIn(
  input: Input,
  origin: Origin,
  options: ReadingOptions & { readonly follow?: boolean },
  context: ReadingContext,
): AsyncGenerator<Run> {
  const { name } = input;
  const { limits, contract, contracts = [], events, optionName = (key) => key } = context;
  const note = (text: string): void => events?.info(`${name}: ${text}`);
  const content = await openContent(input, options, note);
  const file = { name, maxRecordBytes: limits.maxBytes * OVERSIZE_FACTOR };
  if (content.format === "avro") {
    yield* runsOf(avroRecords(content.input, { ...file, maxDepth: limits.maxDepth, contract }), origin);
  } else if (content.format === "parquet") {
    const { parquetRecords } = await import("./parquet-records.js");
    yield* runsOf(parquetRecords(input, contracts, file.maxRecordBytes), origin, "Parquet");
  } else if (content.format === "json") {
    const lines = options.follow || JSON_LINES.test(name);
    const opensArrays = options.arrays === undefined ? !context.describesArrays : options.arrays === "items";
    yield* runsOf(readRecords(content.chunks, { ...file, lines, opensArrays }), origin);
  } else {
    const { Table } = await import("../../codec/csv/table.js");
    const reading = { name, contracts, options, optionName, note, maxRowBytes: limits.maxBytes };
    const table = await Table.open(content.text, reading);
    yield* runsOf(table.records(), { ...origin, columns: table.header.columns.map(({ keys }) => keys) });
  }
}

async function* runsOf(
  all: AsyncIterable<AnyRecord[]>,
  origin: Origin,
  format = "JSON",
): AsyncGenerator<Run> {
  for await (const records of all) yield { origin, messages: records.map((each) => messageOf(each, format)) };
}

function messageOf({ bytes, line, column, fault, row, amend }: AnyRecord, format: string): SourceMessage {
  return {
    value: bytes,
    key: null,
    headers: NO_HEADERS,
    timestamp: null,
    position: column === undefined ? { line } : { line, column },
    unreadable:
      fault === undefined ? undefined : { code: "malformed", cause: fault, format: row ? "CSV" : format },
    properties: row && { csv: row },
    amend,
  };
}
