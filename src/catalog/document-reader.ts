import { isAbsolute } from "node:path";
import { unsupportedFile } from "../contract/dialects/unsupported.js";
import { refusal } from "../contract/refusal.js";
import { type Document, parseDocument } from "../document/document.js";
import { decodeText, positionIn } from "../document/text.js";
import { type Files, keyOf } from "./files.js";
import { causeOf } from "./read-bytes.js";

/** There were no bytes to parse. The message is the cause, as the rest of a sentence. */
export class Unreadable extends Error {}

/** Reads and parses each address once, for the length of one load. */
export class DocumentReader {
  readonly #documents = new Map<string, Promise<Document>>();
  readonly #files: Files;

  constructor(files: Files) {
    this.#files = files;
  }

  /** Rejects with Unreadable, or with a LoadError for a file that does not parse. */
  read(url: URL): Promise<Document> {
    const key = keyOf(url);
    const document = this.#documents.get(key) ?? this.#parse(url);
    this.#documents.set(key, document);
    return document;
  }

  /** Every local file that was asked for, as an absolute path. */
  get files(): string[] {
    return [...this.#documents.keys()].filter((key) => isAbsolute(key));
  }

  nameOf(url: URL): string {
    return this.#files.nameOf(url);
  }

  namesBeside(url: URL): Promise<string[]> {
    return this.#files.namesBeside(url);
  }

  async #parse(url: URL): Promise<Document> {
    const file = this.nameOf(url);
    const unsupported = unsupportedFile(url.pathname);
    if (unsupported) throw refusal({ file, line: 1, column: 1, message: unsupported });
    const bytes = await this.#files.read(url).catch((error) => {
      throw new Unreadable(causeOf(error));
    });
    return /\.proto$/i.test(url.pathname)
      ? textDocument(bytes, file)
      : parseDocument(bytes, file, "invalid_contract");
  }
}

/** A document whose value is its whole text. */
function textDocument(bytes: Buffer, file: string): Document {
  const { text, flaws } = decodeText(bytes);
  const problemAt = (offset: number, message: string) => ({ file, ...positionIn(text, offset), message });
  if (flaws.length > 0) throw refusal(flaws.map(({ offset, message }) => problemAt(offset, message)));
  return {
    file,
    value: text,
    syntax: "json",
    problemAt: (_path, message, aim) => problemAt(aim?.offset ?? 0, message),
    textAt: () => undefined,
  };
}
