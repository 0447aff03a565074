import { z } from "zod";
import type { LoadOptions as CatalogOptions } from "../catalog/load-catalog.js";
import { extensionFaults } from "../contract/extensions.js";
import { checkShape } from "../document/check-shape.js";
import { documentOf } from "../document/document.js";
import { DRAFTS, type Draft, type Extensions } from "../enforcer/index.js";
import { WeirError } from "../errors/weir-error.js";
import { DEFAULT_LIMITS, type Limits } from "../value/limits.js";
import type { Header, MessageContext } from "../value/message-context.js";
import type { GivenConcepts } from "./concepts.js";

export interface LoadOptions {
  /** Overrides the contract's own `strict`. */
  readonly strict?: boolean;
  /** The JSON Schema draft of schemas that have no `$schema`. */
  readonly draft?: Draft;
  /** Schemas that a `$ref` may name, by URI. */
  readonly schemas?: Readonly<Record<string, unknown>>;
  /** Concept schemes, each an object or its text. `loadContract` takes paths of files and folders too. */
  readonly concepts?: GivenConcepts | readonly GivenConcepts[];
  /** Your own coercions, validations and formats. */
  readonly extensions?: Extensions;
  readonly limits?: Partial<Limits>;
}

type Bytes = string | Uint8Array | null;

export interface CheckOptions {
  /** The lifecycle state to judge by, in place of the one in the state field. */
  readonly state?: string;
  /** What CEL rules see as `key`. */
  readonly key?: Bytes;
  /** What CEL rules see as `headers`. A list is a header that repeats. */
  readonly headers?: Readonly<Record<string, Bytes | readonly Bytes[] | undefined>>;
}

export interface QualityOptions extends CheckOptions {
  /** When the values were produced, which freshness is judged against. Now by default. */
  readonly timestamp?: Date | number;
}

const limit = z.int().min(1).optional();
const uri = z.string().refine((name) => URL.canParse(name, NO_LOCATION), "must be a URI");
const scheme = z.union([z.string().min(1), z.looseObject({})]);
const loadOptions = z.strictObject({
  strict: z.boolean().optional(),
  // `draft-07`, `draft7` and 7 are all in use.
  draft: z.preprocess((draft) => String(draft).replace(/^(draft-?)?0?/, ""), z.enum(DRAFTS)).optional(),
  schemas: z.record(uri, z.unknown()).optional(),
  concepts: z.union([scheme, z.array(scheme)]).optional(),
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
    const [address = ""] = new URL(name, NO_LOCATION).href.split("#");
    return [address, documentOf(schema, name)] as const;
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

export function contextOf({ key, headers }: CheckOptions): MessageContext {
  const given = Object.entries(headers ?? {}).filter(([, values]) => values !== undefined);
  return {
    key: bytesOf(key),
    headers: given.flatMap(([name, values]) =>
      [values].flat().map((value): Header => [name, bytesOf(value)]),
    ),
  };
}

function bytesOf(value: unknown): Buffer | null {
  if (value === null || value === undefined) return null;
  return value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(String(value));
}
