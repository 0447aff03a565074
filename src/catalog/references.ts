import { posix } from "node:path";
import { documentAsMeant } from "../contract/as-meant.js";
import type { References } from "../contract/compile-contract.js";
import { isAvroRecord } from "../contract/dialects/avro/index.js";
import { unsupportedContent } from "../contract/dialects/unsupported.js";
import type { Reading } from "../contract/read-contract.js";
import { refusal } from "../contract/refusal.js";
import { isWireFile } from "../contract/wire-schema.js";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { type Draft, externalReferences } from "../enforcer/index.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";

/** A schema document. Its `uri` identifies it, and need not be the `location` that it was read from. */
interface Referrer {
  readonly schema: unknown;
  readonly uri: string;
  readonly location: URL | undefined;
}

/** Finds the documents that contracts refer to. All contracts of a load get the same object for each. */
export class ReferenceFinder {
  readonly #reader: DocumentReader;
  readonly #supplied: ReadonlyMap<string, Document>;
  readonly #draft: Draft | undefined;
  readonly #locationsById = new Map<string, URL | undefined>();
  readonly #asMeant = new Map<Document, Document>();
  readonly #outgoing = new Map<string, readonly string[]>();

  constructor(reader: DocumentReader, supplied: ReadonlyMap<string, Document>, draft: Draft | undefined) {
    this.#reader = reader;
    this.#supplied = supplied;
    this.#draft = draft;
  }

  /** Lets references reach a file of the folder by its `$id`. */
  offer(document: Document, location: URL): void {
    const id = baseOf(document.value, location.href);
    // Versions of a schema often share an id, and then it must not lead to just any of them.
    if (id !== location.href) this.#locationsById.set(id, this.#locationsById.has(id) ? undefined : location);
  }

  /** Throws a LoadError for a file that does not parse. One that is not there is left to the compiler. */
  async find(
    { definition, namedUri }: Reading,
    location: URL,
    reach: (url: URL) => void,
  ): Promise<References> {
    const { schema, uri } = definition;
    const documents = new Map(this.#supplied);
    const missing = new Map<string, string>();
    const root = { schema, uri, location };
    const pending = externalReferences(schema, uri, this.#draft).map((target): [string, Referrer] => [
      target,
      root,
    ]);
    const seen = new Set([uri, baseOf(schema, uri)]);
    for (const [target, referrer] of pending) {
      if (seen.has(target)) continue;
      seen.add(target);
      const supplied = documents.get(target);
      const named = target === namedUri && location.protocol === "file:" && /^(file|https?):/.test(target);
      const found = supplied
        ? undefined
        : (this.#locate(target, referrer) ?? (named ? new URL(target) : undefined));
      if (found) reach(found);
      const document = supplied ?? (found ? await this.#read(found) : notFetched(target));
      if (typeof document === "string") {
        missing.set(target, document);
        continue;
      }
      documents.set(target, document);
      const next = { schema: document.value, uri: target, location: found };
      for (const onward of this.#targetsOf(next)) pending.push([onward, next]);
    }
    return { documents, missing };
  }

  #targetsOf({ schema, uri, location }: Referrer): readonly string[] {
    const key = `${uri} ${location}`;
    const targets = this.#outgoing.get(key) ?? externalReferences(schema, uri, this.#draft);
    this.#outgoing.set(key, targets);
    return targets;
  }

  /** A `$ref` names a schema and is no order to fetch it, so it never leads to another server. */
  #locate(target: string, { schema, uri, location }: Referrer): URL | undefined {
    const byId = this.#locationsById.get(target);
    if (byId || !location || !URL.canParse(target)) return byId;
    const [from, to] = [new URL(baseOf(schema, uri)), new URL(target)];
    const sameServer = (url: URL): boolean => url.protocol === to.protocol && url.host === to.host;
    const step = (): URL =>
      new URL(`./${posix.relative(new URL(".", from).pathname, to.pathname)}${to.search}`, location);
    // Schemas with web addresses for ids lie beside each other on disk as their ids do on the web.
    if (sameServer(from) && from.pathname.startsWith("/")) return step();
    const { username, password } = location;
    return sameServer(location) ? Object.assign(to, { username, password }) : undefined;
  }

  async #read(location: URL): Promise<Document | string> {
    try {
      const written = await this.#reader.read(location);
      const unsupported = unsupportedContent(written.value);
      if (unsupported) throw refusal(written.problemAt([], unsupported));
      if (isWireFile(location.pathname) || isAvroRecord(written.value)) {
        return `${written.file} is not a JSON Schema. Name it as the contract's whole schema, with "schema: FILE".`;
      }
      const document = this.#asMeant.get(written) ?? documentAsMeant(written);
      this.#asMeant.set(written, document);
      return document;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return `cannot read ${this.#reader.nameOf(location)}: ${error.message}.`;
    }
  }
}

function notFetched(target: string): string {
  return `${target} is not fetched, and no single file here has it as its $id. Keep a copy beside the contract.`;
}

function baseOf(schema: unknown, uri: string): string {
  const id = valueAt(schema, ["$id"]) ?? valueAt(schema, ["id"]);
  return typeof id === "string" && URL.canParse(id, uri) ? new URL(id, uri).href.replace(/#.*/, "") : uri;
}
