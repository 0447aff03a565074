import { decodeJson } from "../codec/json.js";
import { malformed, Undecodable } from "../codec/undecodable.js";
import type { Layout, Payload } from "../codec/writer-schema.js";
import type { WireSchema } from "../contract/wire-schema.js";
import { WeirError } from "../errors/weir-error.js";
import type { Message } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { BatchSchemas, Decoder } from "./decoder.js";
import { byTypeOf, type Policy } from "./policy.js";
import type { Selection } from "./selection.js";

/** A message's value, when it is anything but plain JSON. */
export interface Decoded {
  /** May be an `Undecodable`. */
  readonly value: unknown;
  readonly layout?: Layout;
  /** Where the frame ends. */
  readonly start: number;
}

/** Reads framed and binary values. Their contract is chosen first, since it has a say in what they are. */
export class ValueReader {
  readonly #decoder: Decoder;
  readonly #selection: Selection;
  readonly #limits: Limits;
  /** Whether some contract lays out the whole value, as against an event inside it. */
  readonly #followsContract: boolean;
  readonly #choosesByField: boolean;

  /** Throws if the route's contracts cannot be read in its encoding. */
  constructor(policy: Policy, selection: Selection, decoder: Decoder, limits: Limits, now: number) {
    const { encoding = "json", wrapping, versionField } = policy;
    const contracts = selection.inForce(now);
    const isWrapped = Boolean(wrapping?.envelope ?? wrapping?.payloadPath);
    this.#decoder = decoder;
    this.#selection = selection;
    this.#limits = limits;
    this.#choosesByField = versionField !== undefined || byTypeOf(policy)?.by.kind === "field";
    this.#followsContract =
      encoding === "bare" ||
      (encoding !== "json" && !isWrapped && contracts.some(({ definition }) => definition.wire));

    const plain = encoding === "bare" ? contracts.find(({ definition }) => !definition.wire) : undefined;
    if (plain) {
      const message = `encoding: bare needs an Avro or Protobuf contract, and ${plain.name} ${plain.version} is neither.`;
      throw new WeirError("invalid_config", message);
    }
    if (this.#followsContract && this.#choosesByField && !decoder.readsFrames) {
      const why =
        "with no registry, Avro and Protobuf are read by their contract, so no field can choose it.";
      throw new WeirError(
        "invalid_config",
        `${why} Use a header, or encoding: json if the messages are JSON.`,
      );
    }
  }

  /** False if every value is plain JSON. */
  get isNeeded(): boolean {
    return this.#followsContract || this.#decoder.readsFrames;
  }

  /** Undefined for plain JSON. */
  read(message: Message, bytes: Buffer, now: number, schemas: BatchSchemas | undefined): Decoded | undefined {
    const framed = this.#decoder.framed(bytes, message.headers, schemas);
    if (framed instanceof Undecodable) return { value: framed, start: 0 };

    let wire: WireSchema | undefined;
    if (this.#followsContract) {
      const value = this.#choosesByField ? this.#asWritten(bytes, framed) : undefined;
      const chosen = this.#selection.select(message, value, now, framed?.layout.name);
      // The judge will find the same, and its reason is a better one than that the bytes are not JSON.
      if ("reason" in chosen) return { value, start: 0, ...framed };
      wire = chosen.contract.definition.wire;
    }
    const payload = framed ?? this.#decoder.unframed(wire);
    if (payload === undefined) return undefined;
    if (payload instanceof Undecodable) return { value: payload, start: 0 };
    const { layout, start } = payload;
    // Every field of Protobuf may be left out, so nearly any record would pass, and no consumer could read it.
    if (wire?.format === "protobuf" && layout.format !== "Protobuf") {
      return { value: malformed("Protobuf", `it was written as ${layout.format}`), layout, start };
    }
    return { value: layout.decode(bytes, start, this.#limits, wire), layout, start };
  }

  #asWritten(bytes: Buffer, framed: Payload | undefined): unknown {
    return framed ? framed.layout.decode(bytes, framed.start, this.#limits) : decodeJson(bytes, this.#limits);
  }
}
