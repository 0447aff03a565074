/** A dead letter must meet all that is given. One and the same error must meet `path`, `code` and `rule`. */
export interface Filter {
  /** Rejected at this time or later, in milliseconds since 1970. */
  readonly since?: number | undefined;
  /** Rejected before this time. */
  readonly until?: number | undefined;
  /** This place or one inside it. `items[].sku` stands for any index, and `*` for any key. */
  readonly path?: string | undefined;
  readonly code?: string | undefined;
  readonly rule?: string | undefined;
  readonly reason?: string | undefined;
  readonly key?: string | undefined;
  readonly traceId?: string | undefined;
  /** `NAME`, or `NAME@VERSION`, of the contract that rejected it. */
  readonly contract?: string | undefined;
  readonly headers?: readonly (readonly [name: string, value: string])[] | undefined;
  /** Any of these. */
  readonly ids?: readonly string[] | undefined;
}

export interface ReadOptions {
  readonly filter?: Filter | undefined;
  /** Takes those that were replayed too. */
  readonly includeReplayed?: boolean | undefined;
  /** For the command line only. */
  readonly showPii?: boolean | undefined;
  /** The call then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}
