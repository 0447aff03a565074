// The port: all that a database must do to be a store. It knows nothing of what the records mean.

export interface Row {
  /** Printable ASCII, ordered byte by byte. */
  readonly key: string;
  /** Of the commit that wrote it. No two commits share one, so a row that is removed and made again differs. */
  readonly stamp: string;
  readonly value: string;
}

export interface Range {
  readonly from: string;
  /** Not included. */
  readonly below: string;
  readonly descending: boolean;
  readonly limit: number;
}

export interface Write {
  readonly kind: string;
  readonly key: string;
  /** The stamp that the row must have; null if it must not exist. */
  readonly expected: string | null;
  /** Null removes the row, and undefined only holds it to `expected`. Both need a row that exists. */
  readonly value: string | null | undefined;
}

/** Every failure is a WeirError without the address, which `Records` adds. */
export interface Database {
  /** Makes the tables and indexes that are missing. It may be cut short, or run twice at once. */
  prepare(): Promise<void>;
  /** Those that exist, in any order. None from a database that was never prepared. */
  read(kind: string, keys: readonly string[]): Promise<Row[]>;
  scan(kind: string, range: Range): Promise<Row[]>;
  /**
   * All of the writes or none, even if the process is killed. False when a row is not as expected. When it
   * throws, they may or may not have been made.
   */
  commit(stamp: string, writes: readonly Write[]): Promise<boolean>;
  close(): Promise<void>;
}

/** How long a server may take to connect or answer. */
export const ANSWER_MS = 10_000;
