// What the disk and a bucket have in common: named runs of bytes, which are listed, read, and written whole.

import type { Input } from "../file/text.js";
import type { Selection } from "./selection.js";

export interface Entry {
  readonly name: string;
  readonly size: number;
  /** In milliseconds since 1970. */
  readonly modified: number;
  /** Changes whenever the content does, and perhaps when it does not. */
  readonly version: string;
}

/** Its input fails if the content changes while it is read. */
export interface Opened {
  readonly input: Input;
  readonly version: string;
  readonly incarnation: string;
  /** The same for the same content. It may read all of it. */
  digest(): Promise<string>;
  close(): Promise<void>;
}

/** Each method throws a WeirError. */
export interface Storage {
  readonly noun: "file" | "object";
  addressOf(name: string): string;
  /** In any order. One with that very name comes before any reading of it as a pattern. */
  find(target: string): Promise<Entry[]>;
  list(selection: Selection): Promise<Entry[]>;
  /** Reading rides out outages, until the storage is closed. */
  open(entry: Entry): Promise<Opened>;
  /** Checks that `name` could be written, and clears away what killed runs left where `isOwn` names are put. */
  prepare(name: string, isOwn: (name: string) => boolean): Promise<void>;
  /** All or nothing, in place of what had the name, and durable once it resolves. */
  put(name: string, content: AsyncIterable<Buffer>): Promise<void>;
  /** A local folder for what is going to be put at `name`. */
  scratchFor(name: string): string;
  /** Ends what is under way. */
  close(): Promise<void>;
}
