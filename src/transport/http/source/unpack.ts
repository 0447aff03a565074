import { promisify } from "node:util";
import { brotliDecompress, gunzip, inflate, inflateRaw } from "node:zlib";
import { WeirError } from "../../../errors/weir-error.js";

export const ACCEPTED_ENCODINGS = "gzip, br";
const MOST_LAYERS = 3;

export const tooLarge = (maxBytes: number, when = ""): WeirError =>
  new WeirError(
    "invalid_input",
    `the answer is over ${maxBytes} bytes${when}. Ask for smaller pages, or raise max_page_bytes`,
  );

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** Undoes `Content-Encoding`, and then the gzip of a file that is served as it is stored. */
export async function unpacked(
  body: Buffer,
  contentEncoding: string | undefined,
  maxBytes: number,
): Promise<Buffer> {
  const encodings = contentEncoding?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (body.length === 0) return body;
  let bytes = body;
  for (const encoding of encodings.slice(-MOST_LAYERS).reverse())
    bytes = await undo(encoding, bytes, maxBytes);
  return isGzip(bytes) ? undo("gzip", bytes, maxBytes) : bytes;
}

async function undo(encoding: string, bytes: Buffer, maxOutputLength: number): Promise<Buffer> {
  const method = methodFor(encoding, bytes);
  try {
    return method ? await promisify(method)(bytes, { maxOutputLength }) : bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE")
      throw tooLarge(maxOutputLength, " once unpacked");
    throw new WeirError("unavailable", `the answer's ${encoding} is damaged or cut short`);
  }
}

function methodFor(encoding: string, bytes: Buffer): typeof gunzip | undefined {
  if (encoding === "gzip" || encoding === "x-gzip") return gunzip;
  if (encoding === "br") return brotliDecompress;
  // Some servers leave out the zlib header that this name calls for.
  if (encoding === "deflate") return ((bytes[0] as number) & 0x0f) === 8 ? inflate : inflateRaw;
  if (encoding === "zstd" || encoding === "compress")
    throw new WeirError(
      "invalid_input",
      `the answer is packed with ${encoding}, and Weir reads gzip, br and deflate`,
    );
  // `identity`, or a character set in the wrong header. What is packed after all is then not JSON.
  return undefined;
}
