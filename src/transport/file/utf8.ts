import { fromWindows1252 } from "../../codec/csv/windows-1252.js";
import type { ReadAhead } from "./read-ahead.js";

const UTF8_MARK = Buffer.from("\uFEFF");
/** Stands where the file's own encoding is broken. It is never UTF-8, so that record alone is malformed. */
const INVALID = Buffer.from([0xff]);

export interface Utf8 {
  /** Set if a mark, a zero byte or the caller said what it was. */
  readonly encoding: string | undefined;
  readonly chunks: AsyncIterable<Buffer>;
}

/** Drops a byte-order mark, and turns UTF-16 or the encoding of `label` into UTF-8. */
export async function asUtf8(input: ReadAhead, label?: string): Promise<Utf8> {
  await input.fill(2);
  let encoding =
    wideEncodingOf(input.bytes, label === undefined) ?? (label && new TextDecoder(label).encoding);
  while (await input.startsWith(UTF8_MARK)) {
    input.bytes = input.bytes.subarray(UTF8_MARK.length);
    encoding ??= "utf-8";
  }
  const rest = input.rest();
  if (encoding === undefined || encoding === "utf-8") return { encoding: encoding && "UTF-8", chunks: rest };
  if (!encoding.startsWith("utf-16")) return { encoding, chunks: fromLegacy(rest, encoding) };
  return { encoding: "UTF-16", chunks: fromUtf16(rest, encoding === "utf-16be") };
}

/** Without a mark, UTF-16 shows in the zero byte of a first character that is Latin. */
function wideEncodingOf([first, second]: Buffer, mayGuess: boolean): string | undefined {
  if ((first === 0xff && second === 0xfe) || (mayGuess && first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (mayGuess && first === 0 && second)) return "utf-16be";
  return undefined;
}

async function* fromUtf16(chunks: AsyncIterable<Buffer>, isBigEndian: boolean): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let isStart = true;
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk]);
    let end = bytes.length & ~1;
    // The first half of a surrogate pair waits for the second.
    if (((bytes[end - (isBigEndian ? 2 : 1)] ?? 0) & 0xfc) === 0xd8) end -= 2;
    held = bytes.subarray(end);
    const whole = bytes.subarray(0, end);
    const text = (isBigEndian ? whole.swap16() : whole).toString("utf16le");
    yield encode(isStart ? text.replace(/^\uFEFF+/, "") : text, /\p{Cs}/u);
    isStart &&= text === "";
  }
  if (held.length > 0) yield INVALID;
}

async function* fromLegacy(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) {
    yield encoding === "windows-1252"
      ? Buffer.from(fromWindows1252(chunk.toString("latin1")))
      : encode(decoder.decode(chunk, { stream: true }), /\uFFFD/);
  }
  yield encode(decoder.decode(), /\uFFFD/);
}

function encode(text: string, broken: RegExp): Buffer {
  if (!broken.test(text)) return Buffer.from(text);
  return Buffer.concat(
    text.split(broken).flatMap((part, at) => (at > 0 ? [INVALID, Buffer.from(part)] : [Buffer.from(part)])),
  );
}
