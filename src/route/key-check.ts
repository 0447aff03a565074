import { isUtf8 } from "node:buffer";
import { decodeJson } from "../codec/json.js";
import { malformed, Undecodable } from "../codec/undecodable.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Message } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import { ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";
import type { BatchSchemas, Decoder } from "./decoder.js";
import { cannotRewrite, retiredContract } from "./findings.js";
import type { Versions } from "./versions.js";

const KEY_PATH = "$key";

/** Holds each message's key to a contract of its own. */
export class KeyCheck {
  readonly decoder: Decoder;
  readonly #versions: Versions;
  readonly #limits: Limits;

  constructor(versions: Versions, decoder: Decoder, limits: Limits) {
    this.decoder = decoder;
    this.#versions = versions;
    this.#limits = limits;
  }

  /** `findings`, and after them the key's. */
  addTo(
    findings: readonly Finding[],
    message: Message,
    now: number,
    schemas: BatchSchemas | undefined,
  ): readonly Finding[] {
    const found = this.#check(message, now, schemas);
    return found.length === 0 ? findings : [...findings, ...found.map(inKey)];
  }

  #check(message: Message, now: number, schemas: BatchSchemas | undefined): readonly Finding[] {
    const { key, headers } = message;
    const version = this.#versions.choose(undefined, now);
    if (typeof version === "string") return [retiredContract(this.#versions)];
    const value = key && this.#decode(key, message, version.contract, schemas);
    if (key && value instanceof Undecodable) return [this.decoder.explained(value, key, headers).finding];
    const checked = version.contract.judge(value, message);
    // Another key could belong to another partition.
    return checked.value === value ? checked.findings : [...checked.findings, cannotRewrite("a key")];
  }

  #decode(
    key: Buffer,
    { headers }: Message,
    contract: CompiledContract,
    schemas: BatchSchemas | undefined,
  ): unknown {
    const { wire } = contract.definition;
    const payload = this.decoder.framed(key, headers, schemas) ?? this.decoder.unframed(wire);
    if (payload instanceof Undecodable) return payload;
    if (payload) return payload.layout.decode(key, payload.start, this.#limits, wire);
    // A string serializer writes no quotes.
    if (!contract.shape.types?.includes("string")) return decodeJson(key, this.#limits);
    return isUtf8(key) ? key.toString() : malformed("text", "it is not UTF-8");
  }
}

function inKey(finding: Finding): Finding {
  const under = (path: string): string =>
    path === ROOT_PATH ? KEY_PATH : `${KEY_PATH}${path.startsWith("[") ? "" : "."}${path}`;
  const message = finding.message.replace(/^(the message )?/, (whole) =>
    whole ? "the key " : "in the key, ",
  );
  return { ...finding, path: under(finding.path), label: under(finding.label), message };
}
