import { isUtf8 } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import type { Catalog } from "../catalog/catalog.js";
import { WeirError } from "../errors/weir-error.js";
import { headerText } from "../value/message-context.js";
import { quote } from "../value/text.js";
import { type Cause, causesOf } from "./causes.js";
import type { Letter, StoredViolation } from "./letter.js";
import { MarksByContract } from "./marks.js";
import { isAt, parseSteps } from "./paths.js";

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
  /** As it is shown: its text, or `base64:…`. */
  readonly key?: string | undefined;
  readonly traceId?: string | undefined;
  /** `NAME`, or `NAME@VERSION`, of the contract that rejected it. */
  readonly contract?: string | undefined;
  readonly headers?: readonly (readonly [name: string, value: string])[] | undefined;
  /** Exactly those that a summary counts under it. Unlike `path`, it cannot name a masked key. */
  readonly cause?: Cause | undefined;
  /** Any of these. */
  readonly ids?: readonly string[] | undefined;
}

export interface ReadOptions {
  readonly filter?: Filter | undefined;
  /** Takes those that were replayed too. */
  readonly includeReplayed?: boolean | undefined;
  /** For the command line only. */
  readonly showPii?: boolean | undefined;
  /** With the share of the queue that was read, if known, and the dead letters found so far. */
  readonly onProgress?: ((done: number | null, found: number) => void) | undefined;
  /** The call then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** A key or a header's value, as it is shown and asked for. */
export const textOf = (bytes: Buffer): string =>
  isUtf8(bytes) ? bytes.toString() : `base64:${bytes.toString("base64")}`;

export function matcherFor(filter: Filter = {}, catalog?: Catalog): (letter: Letter) => boolean {
  const { since, until, path, code, rule, reason, key, traceId, contract, headers = [] } = filter;
  const pattern = path === undefined ? undefined : parseSteps(path);
  if (path !== undefined && pattern === undefined)
    throw new WeirError("invalid_input", `${quote(path)} is not a path, such as items[].sku.`);
  if (since !== undefined && until !== undefined && since >= until)
    throw new WeirError("invalid_input", "since must be before until.");
  const ids = filter.ids && new Set(filter.ids);
  const asksOfErrors = (path ?? code ?? rule) !== undefined;
  const isAsked = (error: StoredViolation): boolean =>
    error.severity === "error" &&
    (code === undefined || error.code === code) &&
    (rule === undefined || error.rule === rule) &&
    (pattern === undefined || isAt(parseSteps(error.path) ?? [], pattern));

  const marks = new MarksByContract(catalog);
  const hasCause = ({ contract, errors }: Letter): boolean =>
    causesOf(contract, errors, marks.of(contract)).some((cause) => isDeepStrictEqual(cause, filter.cause));

  function hasKeyAndHeaders(letter: Letter): boolean {
    if (key === undefined && headers.length === 0) return true;
    const original = letter.original();
    if (key !== undefined && (original.key === null || textOf(original.key) !== key)) return false;
    return headers.every(([name, value]) => headerText(original.headers, name) === value);
  }

  return (letter) => {
    const { name, version } = letter.contract;
    return (
      (ids === undefined || ids.has(letter.id)) &&
      (since === undefined || (letter.time !== null && letter.time >= since)) &&
      (until === undefined || (letter.time !== null && letter.time < until)) &&
      (reason === undefined || letter.reason === reason) &&
      (traceId === undefined || letter.traceId === traceId.toLowerCase()) &&
      (contract === undefined || contract === name || contract === `${name}@${version}`) &&
      (!asksOfErrors || letter.errors.some(isAsked)) &&
      (filter.cause === undefined || hasCause(letter)) &&
      hasKeyAndHeaders(letter)
    );
  };
}
