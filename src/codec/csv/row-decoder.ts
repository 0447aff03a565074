import { isUtf8 } from "node:buffer";
import type { OptionName } from "./options.js";
import type { Row } from "./tokenizer.js";
import { fromWindows1252 } from "./windows-1252.js";

const NOT_ASCII = /[\x80-\xff]/;
/** Western text has none of these bytes, and never four accents in a row. Cyrillic and East Asian text does. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|(?:[\xc0-\xff][\x80-\x9f\xa1-\xff]){2}|[\xa1-\xff]{4}/;

const isAscii = ({ text }: Row): boolean => !NOT_ASCII.test(text);
const isValidUtf8 = ({ text }: Row): boolean => isUtf8(Buffer.from(text, "latin1"));
const fromUtf8 = (bytes: string): string =>
  NOT_ASCII.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;

/** For a look at a row, before the file's encoding is known. */
export function likelyCells(row: Row): string[] {
  return isAscii(row) ? row.cells : row.cells.map(isValidUtf8(row) ? fromUtf8 : fromWindows1252);
}

/** Turns rows of bytes into rows of text. ASCII needs no decision, so it waits for the first row that does. */
export class RowDecoder {
  readonly #stated: string | undefined;
  readonly #optionName: OptionName;
  readonly #note: (text: string) => void;
  #isUtf8: boolean | undefined;

  /** With a `stated` encoding, the rows were turned into UTF-8 already. */
  constructor(stated: string | undefined, optionName: OptionName, note: (text: string) => void) {
    this.#stated = stated;
    this.#optionName = optionName;
    this.#note = note;
    this.#isUtf8 = stated === undefined ? undefined : true;
  }

  /** A row's `text` stays bytes. One that does not fit the encoding gets a fault. */
  decode(rows: readonly Row[]): Row[] {
    return rows.map((row) => {
      if (isAscii(row)) return row;
      this.#isUtf8 ??= this.#decide(rows.filter((each) => !isAscii(each)));
      const cells = row.cells.map(this.#isUtf8 ? fromUtf8 : fromWindows1252);
      return { line: row.line, cells, text: row.text, fault: row.fault ?? this.#faultOf(row) };
    });
  }

  #decide(rows: readonly Row[]): boolean {
    const isUtf8 = rows.filter(isValidUtf8).length * 2 >= rows.length;
    const line = rows.find((row) => isValidUtf8(row) === isUtf8)?.line;
    this.#note(
      `${isUtf8 ? "UTF-8" : "Windows-1252"}, as line ${line} shows (${this.#optionName("encoding")})`,
    );
    return isUtf8;
  }

  #faultOf(row: Row): string | undefined {
    if (this.#isUtf8 && isValidUtf8(row)) return undefined;
    if (this.#stated !== undefined) return `its bytes are not ${this.#stated}`;
    const remedy = `Name the encoding with ${this.#optionName("encoding")}`;
    if (this.#isUtf8) return `its bytes are not UTF-8, as other rows are. ${remedy}`;
    if (isValidUtf8(row)) return `it looks like UTF-8, and other rows are not. ${remedy}`;
    return NOT_WESTERN.test(row.text) ? `it looks like neither UTF-8 nor Windows-1252. ${remedy}` : undefined;
  }
}
