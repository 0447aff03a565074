import { isSpace } from "../../../codec/json-characters.js";
import { WeirError } from "../../../errors/weir-error.js";
import type { Answer } from "./exchange.js";
import { afterSpace, cutShort, JsonPart, notJson, refuseTooMany } from "./json-part.js";
import type { SourceOptions } from "./options.js";

const LINE_FEED = 0x0a;
const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const LINES_TYPE = /^[^;]*(ndjson|jsonl|json-lines)/i;
const LINES_NAME = /\.(jsonl|ndjson)(\.gz)?$/i;

/** An answer's one JSON value, or its lines. */
export function contentOf(answer: Answer, { format, records }: SourceOptions): JsonPart | JsonPart[] {
  const { body, headers, url } = answer;
  if (answer.status === 204) return [];
  const start = afterSpace(body, body.subarray(0, 3).equals(BYTE_ORDER_MARK) ? 3 : 0);
  const first = body.toString("latin1", start, start + 1);
  const mayBeLines = format !== "json" && records === undefined;
  const isLines =
    mayBeLines &&
    (format === "jsonl" || LINES_TYPE.test(headers["content-type"] ?? "") || LINES_NAME.test(url.pathname));
  if (first === "" && isLines) return [];
  if (first !== "{" && first !== "[") throw new WeirError("invalid_input", whatElse(first, answer.status));
  if (isLines) return linesOf(answer, start);

  const value = new JsonPart(body, start);
  const rest = afterSpace(body, value.end);
  if (rest === body.length) return value;
  const lineEnd = body.indexOf(LINE_FEED, start);
  if (mayBeLines && lineEnd >= value.end && lineEnd < rest && body[rest] === body[start])
    return linesOf(answer, start);
  throw notJson("its end", rest);
}

function whatElse(first: string, status: number): string {
  if (first === "<")
    return `the answer is HTML or XML, not JSON, although its status is ${status}. It may be an error or sign-in page`;
  if (first === "") return "the answer is empty. If it is JSON Lines, set `format: jsonl`";
  return "the answer is not a JSON list or object, nor JSON Lines, in UTF-8";
}

function linesOf({ body, isFramed }: Answer, from: number): JsonPart[] {
  const lines: JsonPart[] = [];
  for (let start = from; start < body.length; ) {
    const found = body.indexOf(LINE_FEED, start);
    let end = found < 0 ? body.length : found;
    while (isSpace(body[end - 1] as number)) end--;
    // Nothing else tells a broken last record from a lost connection, after which more was to come.
    if (found < 0 && !isFramed && new JsonPart(body, start).end !== end) throw cutShort();
    refuseTooMany(lines.push(new JsonPart(body, start, end)));
    start = afterSpace(body, end);
  }
  return lines;
}
