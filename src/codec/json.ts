import { isUtf8 } from "node:buffer";
import type { Limits } from "../value/limits.js";
import { formatPath } from "../value/path.js";
import { stringifyJson } from "../value/stringify.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { readJson } from "./json-reader.js";
import { suitsNativeParser } from "./json-screen.js";
import { malformed, overLimit } from "./undecodable.js";
import { firstInvalidByte } from "./utf8.js";

export { Undecodable } from "./undecodable.js";

/** The message's value, or an `Undecodable`. */
export function decodeJson(bytes: Buffer, limits: Limits): unknown {
  if (bytes.length > limits.maxBytes) {
    return overLimit(`at most ${limits.maxBytes} bytes`, `${bytes.length} bytes`);
  }
  const text = bytes.toString();
  // Decoding turns each bad byte into U+FFFD, and looking for that is quicker than checking the bytes.
  if (text.includes("\ufffd") && !isUtf8(bytes)) {
    return malformed("JSON", `invalid UTF-8 at byte ${firstInvalidByte(bytes)}`);
  }
  if (suitsNativeParser(text, limits.maxDepth)) {
    try {
      return JSON.parse(text);
    } catch {
      // Its error quotes the message, so our own reader finds the cause.
    }
  }
  return readJson(text, limits.maxDepth);
}

/** Each place where a key is given again. Parsers differ on which value counts; `decodeJson` takes the last. */
export function duplicateKeys(bytes: Buffer, limits: Limits): readonly Finding[] {
  const paths = new Set<string>();
  let room = limits.maxErrors;
  readJson(bytes.toString(), limits.maxDepth, (segments) => {
    if (room-- > 0) paths.add(formatPath(segments()));
  });
  return paths.size === 0 ? NO_FINDINGS : [...paths].map(duplicateAt);
}

function duplicateAt(path: string): Finding {
  return {
    path,
    expected: "UNIQUE_KEY",
    actual: "DUPLICATE_KEY",
    code: "duplicate_key",
    severity: "error",
    message: `${path} is given more than once`,
    label: "*",
  };
}

/** For a message that a coercion changed. Big numbers keep their digits. */
export function encodeJson(value: unknown): Buffer {
  return Buffer.from(stringifyJson(value));
}
