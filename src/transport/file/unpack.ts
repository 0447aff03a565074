import { pipeline, Readable } from "node:stream";
import { WeirError } from "../../errors/weir-error.js";
import { ReadAhead } from "./read-ahead.js";

const bytesOf = (latin1: string): Buffer => Buffer.from(latin1, "latin1");
const GZIP = bytesOf("\x1f\x8b");
export const PARQUET = bytesOf("PAR1\x15");
const UNPACK = "Unpack it first: Weir unpacks only gzip";

/** By their first bytes, the files that are taken for data and are not text. */
const FOREIGN = Object.entries({
  "PK\x03\x04": "a spreadsheet (.xlsx, .ods) or a zip archive. Save the sheet as CSV, or unpack the archive",
  "\xd0\xcf\x11\xe0": "an Excel workbook (.xls). Save the sheet as CSV",
  "PARE\x15": "an encrypted Parquet file",
  "SQLite format 3\0": "an SQLite database. Export the table as CSV or JSON Lines",
  "%PDF-": "a PDF document",
  "\x28\xb5\x2f\xfd": `packed with zstd. ${UNPACK}`,
  "\xfd7zXZ": `packed with xz. ${UNPACK}`,
  "7z\xbc\xaf": `packed with 7-Zip. ${UNPACK}`,
  "BZh91AY&SY": `packed with bzip2. ${UNPACK}`,
  "\xff\xfe\0\0": "in UTF-32. Save it as UTF-8",
  "\0\0\xfe\xff": "in UTF-32. Save it as UTF-8",
}).map(([start, what]) => [bytesOf(start), what] as const);

export const cannotRead = (name: string, cause: string): WeirError =>
  new WeirError("invalid_input", `cannot read ${name}: ${cause}`);

/** The bytes inside gzip, if the content is that. Refuses what Weir has no reader for. */
export async function unpack(chunks: AsyncIterable<Buffer>, name: string): Promise<ReadAhead> {
  let input = new ReadAhead(chunks);
  // Nothing, packed, still has a header. This is what a failed export leaves.
  if (/\.gz$/i.test(name) && !(await input.fill(1))) throw cannotRead(name, "it is empty");
  if (await input.startsWith(GZIP)) {
    input = new ReadAhead(gunzip(input.rest(), name));
    if (await input.startsWith(PARQUET))
      throw cannotRead(name, "it is Parquet packed with gzip. Unpack it first");
  }
  if (await input.startsWith(GZIP)) throw cannotRead(name, "it is packed with gzip twice. Unpack it first");
  for (const [start, what] of FOREIGN)
    if (await input.startsWith(start)) throw cannotRead(name, `it is ${what}`);
  return input;
}

async function* gunzip(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import("node:zlib");
  try {
    // A failure reaches the reader as the last stream's.
    yield* pipeline(
      Readable.from(chunks, { highWaterMark: 1 }),
      createGunzip({ chunkSize: 64 * 1024 }),
      () => {},
    );
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (!code.startsWith("Z_")) throw error;
    throw cannotRead(name, `its gzip data is ${code === "Z_BUF_ERROR" ? "cut short" : "damaged"}`);
  }
}
