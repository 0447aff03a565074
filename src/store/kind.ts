/** A kind of record, which is any JSON value under a key. A new kind needs no change to any database. */
export interface Kind<T> {
  /** Stored with each record, so it can never change. Lower-case letters only. */
  readonly name: string;
  /** Never set: it carries the type. */
  readonly record?: T;
}

export const defineKind = <T>(name: string): Kind<T> => ({ name });

export interface PageQuery {
  /** 100 unless given. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly cursor?: string | undefined;
}

export interface Page<T> {
  readonly items: T[];
  /** Null on the last page. */
  readonly next: string | null;
}
