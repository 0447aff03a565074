import { type Container, setOwn } from "../value/json-object.js";
import type { PathSegment } from "../value/path.js";
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from "./json-characters.js";
import { END, JsonScanner } from "./json-scanner.js";
import { malformed, overLimit, Undecodable } from "./undecodable.js";

/** An array or object that is not closed yet, and the key whose value is being read. */
interface Open {
  readonly container: Container;
  key: string;
  repeatedKeys?: Set<string>;
}

/**
 * Does what `JSON.parse` cannot: keeps big numbers exact, stops at a depth, notices repeated keys and names a
 * fault without quoting the text. It has a stack of its own, so no depth limit can overflow the real one.
 */
export function readJson(
  text: string,
  maxDepth: number,
  onRepeatedKey?: (path: () => PathSegment[]) => void,
): unknown {
  const scanner = new JsonScanner(text);
  if (scanner.peek() === END) return malformed("JSON", "no content");
  const stack: Open[] = [];
  const path = (): PathSegment[] =>
    stack.map(({ container, key }) => (Array.isArray(container) ? container.length : key));

  for (let open: Open | undefined; ; ) {
    if (open !== undefined && !Array.isArray(open.container)) {
      const key = readKey(scanner);
      if (typeof key !== "string") return key;
      open.key = key;
      if (onRepeatedKey !== undefined && isFirstRepeat(open)) onRepeatedKey(path);
    }

    let value: unknown;
    const start = scanner.peek();
    if (start === OPEN_ARRAY || start === OPEN_OBJECT) {
      if (stack.length >= maxDepth) return overLimit(`at most ${maxDepth} levels of nesting`, "more");
      scanner.take(start);
      const container: Container = start === OPEN_ARRAY ? [] : {};
      if (!scanner.take(closerOf(container))) {
        open = { container, key: "" };
        stack.push(open);
        continue;
      }
      value = container;
    } else {
      value = scanner.scalar();
      if (value instanceof Undecodable) return value;
    }

    // The value goes into its container, which is the next value if it closes here.
    while (open !== undefined) {
      const { container, key } = open;
      if (Array.isArray(container)) container.push(value);
      else setOwn(container, key, value);
      if (scanner.take(COMMA)) break;
      if (!scanner.take(closerOf(container))) {
        return scanner.expected(`"," or "${String.fromCharCode(closerOf(container))}"`);
      }
      value = container;
      stack.pop();
      open = stack.at(-1);
    }
    if (open === undefined) return scanner.peek() === END ? value : scanner.fault("text after the value");
  }
}

const closerOf = (container: Container): number => (Array.isArray(container) ? CLOSE_ARRAY : CLOSE_OBJECT);

function isFirstRepeat(open: Open): boolean {
  if (!Object.hasOwn(open.container, open.key) || open.repeatedKeys?.has(open.key)) return false;
  open.repeatedKeys = (open.repeatedKeys ?? new Set<string>()).add(open.key);
  return true;
}

function readKey(scanner: JsonScanner): string | Undecodable {
  if (scanner.peek() !== QUOTE) return scanner.expected("a key in double quotes");
  const key = scanner.string();
  return typeof key !== "string" || scanner.take(COLON) ? key : scanner.expected('":"');
}
