import { FORMATS } from "../../enforcer/formats/index.js";
import { holdsPersonalData, resemblesFullName, resemblesPersonalData } from "./personal-text.js";

/** Those that a text does not have by chance, as any word is a `hostname`. No text has two of them. */
const TELLING_FORMATS: readonly (readonly [name: string, hint: RegExp])[] = [
  ["date-time", /^\d{4}-\d\d-\d\d./],
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["time", /^\d\d:\d\d:\d\d[.zZ+-]/],
  ["uuid", /^[\da-f]{8}-/i],
  ["uri", /^[a-z][a-z\d+.-]{1,20}:\/\//i],
  ["email", /@/],
  ["ipv4", /^\d{1,3}\./],
  ["ipv6", /^[\da-f]{0,4}:/i],
];

const MOST_WORDS = 12;
const WORD = /^[A-Za-z][\w./-]{0,39}$/;

function formatOf(text: string): string | undefined {
  return TELLING_FORMATS.find(([name, hint]) => {
    const format = FORMATS[name];
    return hint.test(text) && format?.type === "string" && format.test(text);
  })?.[0];
}

/** What the strings of one place have in common. */
export class Texts {
  count = 0;
  readonly formats = new Map<string, number>();
  /** The number of messages that have each value, for as long as all are words and they are few. */
  words: Map<string, { messages: number; lastMessage: number }> | undefined = new Map();
  holdPersonalData = false;
  resemblePersonalData = 0;
  resembleFullNames = 0;

  add(text: string, message: number): void {
    this.count++;
    const format = formatOf(text);
    if (format) this.formats.set(format, (this.formats.get(format) ?? 0) + 1);
    this.holdPersonalData ||= format === "email" || holdsPersonalData(text);
    if (resemblesPersonalData(text)) this.resemblePersonalData++;
    if (resemblesFullName(text)) this.resembleFullNames++;

    const known = this.words?.get(text);
    if (known) {
      if (known.lastMessage !== message) known.messages++;
      known.lastMessage = message;
    } else if (this.words && this.words.size < MOST_WORDS && WORD.test(text)) {
      this.words.set(detached(text), { messages: 1, lastMessage: message });
    } else this.words = undefined;
  }

  /** The values of a map's entries make no enum. */
  absorb(other: Texts): void {
    this.count += other.count;
    for (const [format, count] of other.formats)
      this.formats.set(format, (this.formats.get(format) ?? 0) + count);
    this.words = undefined;
    this.holdPersonalData ||= other.holdPersonalData;
    this.resemblePersonalData += other.resemblePersonalData;
    this.resembleFullNames += other.resembleFullNames;
  }
}

/** A piece of a string keeps the whole in memory, which may be a message of megabytes. */
export const detached = (text: string): string => structuredClone(text);
