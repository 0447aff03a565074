// What the source and the sink need of a database. Every method throws a WeirError, and none quotes a value.

import type { Shape } from "../../value/shape.js";
import type { TableName } from "./table-name.js";

/** What a column can hold without changing it. */
export type Kind =
  | { readonly is: "integer"; readonly bits: number }
  | { readonly is: "decimal"; readonly scale?: number | undefined }
  | { readonly is: "float"; readonly bits: number }
  | { readonly is: "text"; readonly length?: number | undefined }
  | { readonly is: "timestamp" | "timestamptz" | "time"; readonly digits: number }
  | { readonly is: "array"; readonly of: Kind }
  /** SQLite: it stores text that looks like a number as one, though it may not be meant for numbers. */
  | { readonly is: "json" | "any"; readonly convertsText?: boolean; readonly isForNumbers?: boolean }
  /** The database reads it from text. */
  | { readonly is: "other" }
  | { readonly is: "boolean" | "bytes" | "date" | "uuid" };

export interface Column {
  readonly name: string;
  /** As the database writes it in SQL. */
  readonly type: string;
  readonly kind: Kind;
  /** Leaving it out may store something other than NULL. */
  readonly hasDefault: boolean;
  readonly notNull: boolean;
  readonly generated?: "identity" | "expression" | undefined;
  /** Two cells are equal to the database only if they are the same text. */
  readonly comparesExactly: boolean;
}

export interface Table {
  readonly name: TableName;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
}

export type Cell = string | number | bigint | boolean | Buffer | null | readonly Cell[];

export interface Row {
  /** Its message's place in the delivery. */
  readonly index: number;
  /** By the table's columns. Undefined where the message has no field. */
  readonly cells: readonly (Cell | undefined)[];
}

export interface Target {
  readonly table: Table;
  /** What becomes of a row whose `key` the table has: with `refuse` there is no key. */
  readonly onConflict: "refuse" | "update" | "skip";
  readonly key: readonly Column[];
  /** Writers take turns, so that a counting column counts in the order of the commits. */
  readonly takesTurns?: boolean;
}

export interface Refusal {
  readonly cause: string;
  /** It lacks a row that it refers to, which a later one may be. */
  readonly lacksParent?: boolean;
}

/** Each is called only once the answer is final. */
export interface Answers {
  stored(row: Row): void;
  refused(row: Row, refusal: Refusal): void;
}

export type NewType =
  | "text"
  | "integer"
  | "number"
  | "boolean"
  | "date"
  | "time"
  | "json"
  /** The primary key, counting the rows. */
  | "counter";

export interface NewColumn {
  readonly name: string;
  readonly type: NewType;
  readonly notNull?: boolean;
  readonly unique?: boolean;
}

export interface Definition {
  readonly columns: readonly NewColumn[];
  readonly primaryKey: readonly string[];
}

/** Rows by a column's order. Those from a mark on, and those that can have no mark. */
export interface Range {
  readonly field: string;
  readonly start?: string | number | undefined;
  readonly mark?: string | undefined;
  readonly lookback?: number | { readonly ms: number } | undefined;
}

export interface Selection {
  /** One statement, whose parameters are written as `Dialect.placeholder` has them. */
  readonly sql: string;
  readonly values: readonly string[];
  readonly range?: Range | undefined;
  /** At most `count` rows: the last by these columns, if there are any. */
  readonly last?: { readonly count: number; readonly by: readonly string[] } | undefined;
  /** The message is this column's text, and not the row. */
  readonly column?: string | undefined;
  /** What the contracts expect of a row, for a database that has too few types to tell. */
  readonly shapes?: readonly Shape[];
  /** How long the next row may take. */
  readonly timeoutMs: number;
}

export interface ReadRow {
  /** Null if `Selection.column` is NULL, and its exact bytes if it has bytes. */
  readonly json: string | Buffer | null;
  /** The value of the range's field, unless it is one that a watermark must not move to. */
  readonly mark?: string | undefined;
}

/** One snapshot's rows. */
export interface Cursor {
  /** A batch of them. None only after the last. */
  take(): Promise<readonly ReadRow[]>;
  close(): Promise<void>;
}

export const BATCH_ROWS = 1000;
export const BATCH_CHARACTERS = 1024 * 1024;

/** It connects when it is used, and again after a failure. */
export interface Database {
  /** Undefined if there is no such table. */
  describe(name: TableName): Promise<Table | undefined>;
  /** Does nothing if the table is there. */
  create(name: TableName, definition: Definition): Promise<void>;
  /** Throws if it is plain that `create` would fail. Writes nothing. */
  checkCreatable?(name: TableName): Promise<void>;
  /** Throws if no row could be written. Writes nothing. */
  checkWritable(target: Target): Promise<void>;
  /** Answers for every row, or throws. The rows of one key are written in their order. */
  write(target: Target, rows: readonly Row[], answers: Answers, signal: AbortSignal): Promise<void>;
  /** Throws if the selection is wrong. Its rows are not read until they are asked for. */
  read(selection: Selection): Promise<Cursor>;
  close(): Promise<void>;
}
