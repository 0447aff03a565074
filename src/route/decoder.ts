import { FRAMED, frameOf, otherFraming, type Part, type SchemaId } from "../codec/framing.js";
import { malformed, Undecodable } from "../codec/undecodable.js";
import { layoutOf, type Payload, type WriterSchema } from "../codec/writer-schema.js";
import type { WireSchema } from "../contract/wire-schema.js";
import type { Header } from "../value/message-context.js";
import type { Encoding } from "./policy.js";

/** The schemas that one batch names; null for one that the registry does not have. */
export type BatchSchemas = ReadonlyMap<SchemaId, WriterSchema | null>;

/** Finds out how a key's or a value's bytes are to be read. */
export class Decoder {
  readonly readsFrames: boolean;
  readonly #part: Part;
  readonly #encoding: Encoding;
  readonly #bare = new Map<WireSchema, Payload>();

  constructor(part: Part, encoding: Encoding, hasRegistry: boolean) {
    this.readsFrames = encoding === "registry" || (encoding === "auto" && hasRegistry);
    this.#part = part;
    this.#encoding = encoding;
  }

  /** The id that has to be among a batch's schemas before these bytes can be judged. */
  schemaIdOf(bytes: Buffer | null, headers: readonly Header[]): SchemaId | undefined {
    const frame = bytes && this.readsFrames ? frameOf(bytes, headers, this.#part) : undefined;
    return frame instanceof Undecodable ? undefined : frame?.id;
  }

  /** Undefined for bytes with no frame. */
  framed(
    bytes: Buffer,
    headers: readonly Header[],
    schemas: BatchSchemas | undefined,
  ): Payload | Undecodable | undefined {
    const frame = this.readsFrames ? frameOf(bytes, headers, this.#part) : undefined;
    if (frame === undefined || frame instanceof Undecodable) return frame;
    const schema = schemas?.get(frame.id);
    // Taking this for an unknown id would blame the message.
    if (schema === undefined) throw new Error(`schema ${frame.id} was not looked up`);
    return schema ? schema(bytes, frame) : malformed(FRAMED, `the registry has no schema ${frame.id}`);
  }

  /** For bytes with no frame, under a contract with this wire schema. Undefined if they are JSON. */
  unframed(wire: WireSchema | undefined): Payload | Undecodable | undefined {
    if (this.#encoding === "json" || (!wire && this.#encoding !== "registry")) return undefined;
    if (!wire || this.readsFrames) return malformed(FRAMED, "it names no schema");
    const payload = this.#bare.get(wire) ?? { layout: layoutOf(wire), start: 0 };
    this.#bare.set(wire, payload);
    return payload;
  }

  /** Bytes that are in a framing which was not read are named for that, and not for their first odd byte. */
  explained(fault: Undecodable, bytes: Buffer, headers: readonly Header[]): Undecodable {
    const wasRead = fault.reason !== "malformed" || (this.readsFrames && frameOf(bytes, headers, this.#part));
    const cause = wasRead ? undefined : otherFraming(bytes, headers, this.#part);
    return cause === undefined ? fault : malformed(fault.finding.expected, cause);
  }
}
