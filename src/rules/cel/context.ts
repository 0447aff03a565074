import { headerText } from "../../value/message-context.js";
import { childPath } from "../../value/path.js";
import type { Frame } from "../frame.js";
import type { ContextRead } from "../predicate.js";
import { Fault } from "../rule-error.js";
import type { Access } from "./access.js";
import { STRING, type Term } from "./term.js";

/** `key` and `headers`, as UTF-8 text. A header whose last value is null counts as absent. */
export class Context {
  readonly reads: ContextRead[] = [];
  readonly #frame: Frame;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  key(at: number): Term {
    const evaluate = (): string | null => this.#frame.context?.key?.toString() ?? null;
    this.reads.push({ name: "key", read: evaluate });
    return { type: STRING, at, constant: false, evaluate };
  }

  header(name: string, { text, at, optional }: Access): Term {
    const find = (): string | undefined =>
      this.#frame.context && headerText(this.#frame.context.headers, name);
    this.reads.push({ name: childPath("headers", name), read: find });
    const missing = new Fault(`${text} is missing`);
    const evaluate = (): string => {
      const value = find();
      if (value === undefined) throw missing;
      return value;
    };
    return { type: STRING, at, constant: false, evaluate, find, optional };
  }

  headers(at: number): Term {
    const evaluate = (): Map<string, string> => {
      const headers = new Map<string, string>();
      for (const [name, value] of this.#frame.context?.headers ?? []) {
        if (value === null) headers.delete(name);
        else headers.set(name, value.toString());
      }
      return headers;
    };
    // Names only: the value of a header that the rule does not name may be a credential.
    this.reads.push({ name: "headers", read: () => [...evaluate().keys()] });
    return { type: { kind: "map", key: STRING, member: STRING }, at, constant: false, evaluate };
  }
}
