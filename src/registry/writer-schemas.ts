import type { SchemaId } from "../codec/framing.js";
import { avroWriter, jsonWriter, protobufWriter, type WriterSchema } from "../codec/writer-schema.js";
import { WireSchemaError } from "../contract/wire-schema.js";
import { valueAt } from "../document/value-at.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { BoundedMap } from "./bounded-map.js";
import type { RegistryClient } from "./client.js";
import { inlineFormOf, jsonOf } from "./inline-form.js";
import { References } from "./references.js";
import type { RegisteredSchema } from "./registered-schema.js";

const MOST_SCHEMAS = 2000;
const MOST_UNKNOWN_IDS = 10_000;
/** Short, since an id that is unknown now may be the next one to be given out. */
export const UNKNOWN_FOR_MS = 5000;

/** A schema, null if the registry has none with that id, or why that is not known. */
export type Lookup = WriterSchema | null | WeirError;

/** The schemas that messages were written with. A failure is never kept. */
export class WriterSchemas {
  readonly #client: RegistryClient;
  readonly #references: References;
  readonly #now: () => number;
  readonly #known = new BoundedMap<SchemaId, WriterSchema>(MOST_SCHEMAS);
  readonly #unknownUntil = new BoundedMap<SchemaId, number>(MOST_UNKNOWN_IDS);
  readonly #inFlight = new Map<SchemaId, Promise<Lookup>>();

  constructor(client: RegistryClient, now: () => number = Date.now) {
    this.#client = client;
    this.#references = new References(client);
    this.#now = now;
  }

  /** Undefined if the registry has to be asked. */
  cached(id: SchemaId): WriterSchema | null | undefined {
    return this.#known.get(id) ?? ((this.#unknownUntil.get(id) ?? 0) > this.#now() ? null : undefined);
  }

  async lookUp(id: SchemaId): Promise<Lookup> {
    const cached = this.cached(id);
    if (cached !== undefined) return cached;
    const fetching = this.#inFlight.get(id) ?? this.#fetch(id).finally(() => this.#inFlight.delete(id));
    this.#inFlight.set(id, fetching);
    return fetching;
  }

  async #fetch(id: SchemaId): Promise<Lookup> {
    try {
      const registered = await this.#client.schema(id);
      if (!registered) {
        this.#unknownUntil.set(id, this.#now() + UNKNOWN_FOR_MS);
        return null;
      }
      const schema = await this.#compile(registered);
      this.#known.set(id, schema);
      return schema;
    } catch (error) {
      if (error instanceof WeirError) return error;
      // The registry took this schema, so a message written with it may well be good.
      return new WeirError(
        "invalid_input",
        `cannot read schema ${id} of ${this.#client.name}: ${messageOf(error)}`,
      );
    }
  }

  async #compile(registered: RegisteredSchema): Promise<WriterSchema> {
    const encoding = registered.ruleSet?.encodingRules.find(({ disabled }) => !disabled);
    if (encoding)
      throw new WireSchemaError([], `its rule ${encoding.name} (${encoding.type}) encodes the payload.`);
    if (registered.schemaType === "JSON") {
      const title = valueAt(jsonOf(registered), ["title"]);
      return jsonWriter(typeof title === "string" ? title : undefined);
    }
    const form = inlineFormOf(registered, await this.#references.of(registered));
    return "avro" in form
      ? avroWriter({ schema: form.avro, references: form.references })
      : protobufWriter({ text: form.protobuf, imports: form.imports });
  }
}
