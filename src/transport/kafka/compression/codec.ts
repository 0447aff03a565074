/** Packs and unpacks the records of one batch. */
export interface Codec {
  compress(data: Buffer): Buffer;
  /** Throws for corrupt data, and for data that expands past `maxBytes`, without holding much more than that. */
  decompress(data: Buffer, maxBytes: number): Buffer;
}

/** Thrown by a codec when the output would pass its bound. Any other error means corrupt data. */
export class PastBound extends Error {}

/** `Buffer.concat` copies even a single part, which is the usual case. */
export function joined(parts: readonly Buffer[]): Buffer {
  return parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
}
