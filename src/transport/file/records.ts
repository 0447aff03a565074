import { WeirError } from "../../errors/weir-error.js";
import { LineSplitter } from "./line-splitter.js";
import { CARRIAGE_RETURN, type FileRecord, LINE_FEED, type Splitter } from "./splitter.js";
import { ValueSplitter } from "./value-splitter.js";

/** Enough of a file's start to tell its form by. */
const HEAD_BYTES = 64 * 1024;
const HEAD_LINES = 10;

export interface Reading {
  readonly name: string;
  /** Whether the name or the options say that it is JSON Lines. Otherwise the content decides. */
  readonly lines: boolean;
  readonly opensArrays: boolean;
  readonly maxRecordBytes: number;
}

/** The records of a JSON or JSON Lines file in UTF-8, a chunk's worth at a time. */
export async function* readRecords(
  chunks: AsyncIterable<Buffer>,
  reading: Reading,
): AsyncGenerator<FileRecord[]> {
  let splitter: Splitter | undefined;
  let head: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (splitter) yield splitter.push(chunk);
    else {
      head = Buffer.concat([head, chunk]);
      splitter = splitterFor(head, reading, head.length >= HEAD_BYTES);
      if (splitter) yield splitter.push(head);
    }
    if (splitter && splitter.unfinished.bytes > reading.maxRecordBytes) {
      const message = `${reading.name}:${splitter.unfinished.line}  this record does not end within ${reading.maxRecordBytes} bytes`;
      throw new WeirError("invalid_input", `${message}, so the rest of the file cannot be read`);
    }
  }
  if (splitter === undefined) {
    splitter = splitterFor(head, reading, true) as Splitter;
    yield splitter.push(head);
  }
  yield splitter.end();
}

/** Undefined while more of the file could change the answer. */
function splitterFor(head: Buffer, reading: Reading, mustDecide: boolean): Splitter | undefined {
  if (!mustDecide && !head.includes(LINE_FEED)) return undefined;
  const lineEnd = !head.includes(LINE_FEED) && head.includes(CARRIAGE_RETURN) ? CARRIAGE_RETURN : LINE_FEED;

  const lines = head
    .toString()
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== "")
    .slice(0, HEAD_LINES);
  const [first = ""] = lines;
  // An indented array is what it is, whatever its file is called.
  if (reading.lines && first.trim() !== "[") return new LineSplitter(lineEnd);
  const opensArray = first.trimStart().startsWith("[");
  if (opensArray && (reading.opensArrays || !isJson(first)))
    return new ValueSplitter(lineEnd, reading.opensArrays);
  // A tool that indents puts no value on one line, except an empty one.
  if (isJson(first) && first !== "{}") return new LineSplitter(lineEnd);
  if (!mustDecide && lines.length < HEAD_LINES) return undefined;
  // Broken first lines are told from the start of one long value by the whole objects that follow them.
  const objects = lines.filter((line) => line.startsWith("{") && line !== "{}" && isJson(line));
  return objects.length * 2 >= lines.length
    ? new LineSplitter(lineEnd)
    : new ValueSplitter(lineEnd, reading.opensArrays);
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
