import type { PathSegment } from "../value/path.js";

export interface AvroSchema {
  readonly format: "avro";
  /** The JSON of an .avsc file. */
  readonly schema: unknown;
  /** Other schemas, which define named types that `schema` uses. */
  readonly references: readonly unknown[];
}

export interface ProtobufSchema {
  readonly format: "protobuf";
  /** The text of a .proto file. */
  readonly text: string;
  /** The text of each file that it imports at any depth, by the name in `import`. Built-in ones are left out. */
  readonly imports: Readonly<Record<string, string>>;
  /** The message's full name, as `shop.Order`. */
  readonly message: string;
}

/** How a contract's messages are laid out in bytes, when they are not JSON. */
export type WireSchema = AvroSchema | ProtobufSchema;

export const FORMAT_NAMES = { avro: "Avro", protobuf: "Protobuf" } as const;

export const isWireFile = (path: string): boolean => /\.(avsc|proto)$/i.test(path);

/** A mistake in a schema. `path` starts at a key of the inline form: `avro`, `references`, `protobuf`, … */
export class WireSchemaError extends Error {
  readonly path: readonly PathSegment[];
  /** The place in a .proto file's text. */
  readonly offset: number | undefined;

  constructor(path: readonly PathSegment[], message: string, offset?: number) {
    super(message);
    this.path = path;
    this.offset = offset;
  }
}
