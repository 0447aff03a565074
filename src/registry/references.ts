import { WeirError } from "../errors/weir-error.js";
import { BoundedMap } from "./bounded-map.js";
import type { RegistryClient } from "./client.js";
import type { Reference, RegisteredSchema } from "./registered-schema.js";

const MOST_KEPT = 1000;
const MOST_FOR_ONE_SCHEMA = 1000;

/** Fetches what schemas refer to. A subject's version never changes, so each is asked for once. */
export class References {
  readonly #client: RegistryClient;
  readonly #fetched = new BoundedMap<string, Promise<RegisteredSchema>>(MOST_KEPT);

  constructor(client: RegistryClient) {
    this.#client = client;
  }

  /** At any depth, by the name that the schemas know each by. The nearest wins a name. Throws a WeirError. */
  async of(root: RegisteredSchema): Promise<Map<string, RegisteredSchema>> {
    const found = new Map<string, RegisteredSchema>();
    const wanted = [...root.references];
    for (const reference of wanted) {
      if (found.has(reference.name)) continue;
      if (found.size === MOST_FOR_ONE_SCHEMA) {
        throw new WeirError("invalid_input", `a schema has more than ${MOST_FOR_ONE_SCHEMA} references`);
      }
      const schema = await this.#once(reference);
      found.set(reference.name, schema);
      wanted.push(...schema.references);
    }
    return found;
  }

  #once(reference: Reference): Promise<RegisteredSchema> {
    const key = `${reference.version} ${reference.subject}`;
    const fetching = this.#fetched.get(key) ?? this.#fetch(reference);
    this.#fetched.set(key, fetching);
    fetching.catch(() => this.#fetched.delete(key));
    return fetching;
  }

  async #fetch({ subject, version }: Reference): Promise<RegisteredSchema> {
    const schema = await this.#client.version(subject, version);
    if (schema) return schema;
    const message = `a schema refers to version ${version} of ${subject}, which ${this.#client.name} does not have`;
    throw new WeirError("not_found", message);
  }
}
