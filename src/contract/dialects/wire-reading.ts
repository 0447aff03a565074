import type { PathSegment } from "../../value/path.js";
import type { WireSchema } from "../wire-schema.js";

/** An Avro or Protobuf schema, as a contract holds it. */
export interface WireReading {
  readonly wire: WireSchema;
  /** The JSON Schema of its values. */
  readonly schema: unknown;
  readonly warnings: readonly { readonly path: readonly PathSegment[]; readonly message: string }[];
}
