import { Cursor } from "../binary-cursor.js";
import { Undecodable } from "../undecodable.js";

/** Reads a little, at a place where the bytes may be wrong or not there yet. */
export function orUndefined<T>(bytes: Buffer, start: number, read: (cursor: Cursor) => T): T | undefined {
  try {
    return read(new Cursor("Avro", bytes, start, 1));
  } catch (error) {
    if (error instanceof Undecodable) return undefined;
    throw error;
  }
}
