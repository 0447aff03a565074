import { z } from "zod";
import type { LoadOptions as CatalogOptions } from "../catalog/load-catalog.js";
import { extensionFaults } from "../contract/extensions.js";
import { checkShape } from "../document/check-shape.js";
import { documentOf } from "../document/document.js";
import { DRAFTS, type Draft, type Extensions } from "../enforcer/index.js";
import { WeirError } from "../errors/weir-error.js";
import { DEFAULT_LIMITS, type Limits } from "../value/limits.js";
import type { Header, MessageContext } from "../value/message-context.js";

export interface LoadOptions {
  /** Overrides the contract's own `strict`. */
  readonly strict?: boolean;
  /** The JSON Schema draft of schemas that have no `$schema`. */
  readonly draft?: Draft;
  /** Schemas that a `$ref` may name, by URI. */
  readonly schemas?: Readonly<Record<string, unknown>>;
  /** Your own coercions, validations and formats. */
  readonly extensions?: Extensions;
  readonly limits?: Partial<Limits>;
}

export interface CheckOptions {
  /** The lifecycle state to judge by, in place of the one in the state field. */
  readonly state?: string;
  /** What CEL rules see as `key`. */
  readonly key?: string | Uint8Array | null;
  /** What CEL rules see as `headers`. */
  readonly headers?: Readonly<Record<string, string | Uint8Array | null | undefined>>;
}

const limit = z.int().min(1).optional();
const loadOptions = z.strictObject({
  strict: z.boolean().optional(),
  // `draft-07`, `draft7` and 7 are all in use.
  draft: z.preprocess((draft) => String(draft).replace(/^(draft-?)?0?/, ""), z.enum(DRAFTS)).optional(),
  schemas: z.record(z.string(), z.unknown()).optional(),
  extensions: z.object({}).optional(),
  limits: z.strictObject({ maxBytes: limit, maxDepth: limit, maxErrors: limit }).optional(),
});

/** Where a contract that has no file is taken to be, so that relative references have a start. */
export const NO_LOCATION = "memory:/";

/** Callers in plain JavaScript have no compiler to tell them that `stirct` does nothing. */
export function readLoadOptions(options: LoadOptions): CatalogOptions & { limits: Limits } {
  const checked = checkShape(loadOptions, options, documentOf({ options }, "options"), ["options"]);
  const faults = checked.ok
    ? extensionFaults(options.extensions ?? {})
    : checked.problems.map(({ message }) => message);
  if (!checked.ok || faults.length > 0) throw new WeirError("invalid_input", faults.join("\n"));
  const { strict, draft, schemas = {}, limits } = checked.value;
  const supplied = Object.entries(schemas).map(([name, schema]) => {
    const [uri = ""] = new URL(name, NO_LOCATION).href.split("#");
    return [uri, documentOf(schema, name)] as const;
  });
  return {
    strict,
    draft,
    extensions: options.extensions,
    supplied: new Map(supplied),
    limits: {
      maxBytes: limits?.maxBytes ?? DEFAULT_LIMITS.maxBytes,
      maxDepth: limits?.maxDepth ?? DEFAULT_LIMITS.maxDepth,
      maxErrors: limits?.maxErrors ?? DEFAULT_LIMITS.maxErrors,
    },
  };
}

export function contextOf({ key = null, headers = {} }: CheckOptions): MessageContext {
  const bytes = (value: string | Uint8Array | null): Buffer | null =>
    value === null ? null : Buffer.from(value);
  return {
    key: bytes(key),
    headers: Object.entries(headers).flatMap(([name, value]): Header[] =>
      value === undefined ? [] : [[name, bytes(value)]],
    ),
  };
}
