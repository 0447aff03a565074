import { CONTAINER_MAGIC } from "../../codec/avro/container.js";
import type { CsvOptions } from "../../codec/csv/options.js";
import type { Text } from "../../codec/csv/rows.js";
import { ReadAhead } from "./read-ahead.js";
import { isJson } from "./records.js";
import { type Input, InputText } from "./text.js";
import { cannotRead, PARQUET, unpack } from "./unpack.js";
import { asUtf8 } from "./utf8.js";

const HEAD_BYTES = 64 * 1024;
const HEAD_LINES = 10;
const NAMED_CSV = /\.(csv|tsv|tab|psv)(\.gz)?$/i;
const NAMED_JSON = /\.(json|jsonl|ndjson)(\.gz)?$/i;
/** A header can start with `[id]` or `{name}`, but not like this. */
const OPENS_JSON = /^(?:\{\s*(?:["}]|$)|\[\s*(?:[[{\]"]|$))/;
const MARKUP = /^\s*<(?:!doctype|html|\?xml|table)/i;

export type Content =
  | { readonly format: "avro"; readonly input: ReadAhead }
  | { readonly format: "parquet" }
  | { readonly format: "json"; readonly chunks: AsyncIterable<Buffer> }
  | { readonly format: "csv"; readonly text: Text };

interface Hints extends CsvOptions {
  readonly format?: "csv" | "json" | undefined;
  /** It is CSV whatever its name, unless its content says otherwise. */
  readonly expectsCsv?: boolean;
}

/** Unpacks and decodes an input, and tells its format: by what it holds, and where that is unclear by its name. */
export async function openContent(
  input: Input,
  hints: Hints,
  note: (text: string) => void,
): Promise<Content> {
  const { name } = input;
  const unpacked = await unpack(input.chunks, name);
  if (await unpacked.startsWith(CONTAINER_MAGIC)) return { format: "avro", input: unpacked };
  if (await unpacked.startsWith(PARQUET)) return { format: "parquet" };
  // Not every writer starts with a page. And an empty file is what a failed export leaves.
  if (
    /\.parquet$/i.test(name) &&
    (!(await unpacked.fill(1)) || (await unpacked.startsWith(PARQUET.subarray(0, 4))))
  )
    return { format: "parquet" };
  const { encoding, chunks } = await asUtf8(unpacked, hints.encoding);
  const head = new ReadAhead(chunks);
  const format = hints.format ?? (await formatOf(head, input, hints));
  if (format === "json") {
    // No lines are valid JSON Lines, but this is what a failed export leaves.
    if (/\.json(\.gz)?$/i.test(name) && !(await head.fill(1))) throw cannotRead(name, "it is empty");
    if (NAMED_CSV.test(name) && !hints.format) note("JSON, although it is named as CSV");
    return { format, chunks: head.rest() };
  }
  await head.fill(1);
  const [start = ""] = head.bytes.toString("latin1", 0, 1024).split("\n");
  if (MARKUP.test(start)) throw cannotRead(name, "it is HTML or XML, and not CSV");
  if (start.includes("\0")) throw cannotRead(name, "it is not text, or is UTF-16 with no byte-order mark");
  return { format, text: new InputText(input, head.rest(), encoding, hints.encoding) };
}

/** It waits for no more lines than it needs, as a pipe may be slow. */
async function formatOf(head: ReadAhead, { name, isLive }: Input, hints: Hints): Promise<"csv" | "json"> {
  if (NAMED_JSON.test(name) && !hints.expectsCsv) return "json";
  const isSaidToBeCsv =
    hints.expectsCsv || NAMED_CSV.test(name) || (hints.delimiter ?? hints.header_line) !== undefined;
  for (let more = true; ; more = await head.fill(head.bytes.length + 1)) {
    const isAll = !more || head.bytes.length >= HEAD_BYTES;
    const pieces = head.bytes.toString("latin1", 0, HEAD_BYTES).split(/[\r\n]/);
    const lines = (isAll ? pieces : pieces.slice(0, -1))
      .map((line) => line.trim())
      .filter((line) => line !== "");
    const [first] = lines;
    if (first === undefined && !isAll) continue;
    if (OPENS_JSON.test(first ?? "")) return "json";
    if (isSaidToBeCsv) return "csv";
    if (first === undefined || /^[[{]/.test(first) || (isJson(first) && first[0] !== '"')) return "json";
    // A broken first line of JSON Lines costs one record.
    if (lines.slice(1, HEAD_LINES).some((line) => line[0] === "{" && isJson(line))) return "json";
    const isDelimited = (line: string) => /[,;\t|]/.test(line) && !isJson(line);
    if (lines.slice(0, HEAD_LINES).filter(isDelimited).length > 1) return "csv";
    if (!isAll && lines.length < HEAD_LINES && !(isLive && lines.length > 1)) continue;
    return isJson(first) || (lines.length === 1 && !isDelimited(first)) ? "json" : "csv";
  }
}
