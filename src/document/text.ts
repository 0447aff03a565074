import { isUtf8 } from "node:buffer";

/** A mistake at an offset in a document's text. */
export interface Flaw {
  readonly offset: number;
  readonly message: string;
}

/** The text that an editor would show: no byte-order mark, and every line ending in `\n`. */
export function decodeText(content: Buffer | string): { text: string; flaws: Flaw[] } {
  const wide = typeof content === "string" ? undefined : decodeUtf16(content);
  const text = (wide ?? content.toString()).replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
  if (wide === undefined && typeof content !== "string" && !isUtf8(content)) {
    const message = "this character is not UTF-8. Save the file as UTF-8.";
    return { text, flaws: [{ offset: text.indexOf("\uFFFD"), message }] };
  }
  const zero = text.indexOf("\0");
  const message = "this is not text: it holds a zero byte. Save the file as UTF-8.";
  return { text, flaws: zero < 0 ? [] : [{ offset: zero, message }] };
}

/** Without a mark, UTF-16 shows in the zero byte of its first character, which is ASCII in any document. */
function decodeUtf16(bytes: Buffer): string | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return bytes.toString("utf16le");
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    return Buffer.from(bytes).swap16().toString("utf16le");
  }
  return undefined;
}

export function positionIn(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", lineStart)) {
    line++;
    lineStart = end + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
