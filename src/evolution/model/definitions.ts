import type { SchemaNode } from "../../enforcer/schema/node.js";
import type { Keywords, Schema } from "./model.js";

/** Generated code uses these, so a definition must not hide them. */
const GLOBALS = ["Array", "BigInt", "JSON", "Math", "Number", "Object", "RegExp", "Set", "String"];

/** Names schemas, and builds each once. Building waits in a queue, so that references may form cycles. */
export class Definitions {
  readonly #names = new Map<string, string>();
  readonly #builders = new Map<string, (name: string) => Schema>();
  readonly #uses = new Map<string, number>();

  reference(key: string, wish: string, build: (name: string) => Schema): Keywords & { $ref: string } {
    const name = this.#names.get(key) ?? this.#unused(identifier(wish));
    if (!this.#names.has(key)) this.#builders.set(name, build);
    this.#names.set(key, name);
    return { $ref: name };
  }

  build(): Map<string, Schema> {
    const built = new Map<string, Schema>();
    // The list grows while it is read.
    for (const [name, build] of this.#builders) built.set(name, build(name));
    return built;
  }

  #unused(stem: string): string {
    for (let count = (this.#uses.get(stem) ?? 0) + 1; ; count++) {
      const name = count === 1 ? stem : `${stem}${count}`;
      if (this.#builders.has(name) || GLOBALS.includes(name)) continue;
      this.#uses.set(stem, count);
      return name;
    }
  }
}

/** The key that a schema stands under, or else its file's name. */
export function nameOf({ location }: SchemaNode): string {
  const key = location.path.findLast((segment) => typeof segment === "string");
  return key ?? location.document.uri.replace(/^.*\/|\.\w+$/g, "");
}

/** It starts with a capital, which no reserved word does. */
function identifier(text: string): string {
  const words =
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z\d]+/g) ?? [];
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(name) ? name : `Schema${name}`;
}
