import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { SchemaRegistryClient } from "@confluentinc/schemaregistry/dist/schemaregistry-client.js";
import { z } from "zod";
import type { SchemaId } from "../codec/framing.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { isTlsFailure, readTls } from "../transport/tls.js";
import type { Diagnosis } from "../transport/transport.js";
import type { RegistryOptions } from "./options.js";
import { type RegisteredSchema, registeredSchema } from "./registered-schema.js";
import { signInHeaders } from "./sign-in.js";

const PACKAGE = "@confluentinc/schemaregistry";
const MOST_ANSWER_BYTES = 32 * 1024 * 1024;
const LARGEST_ID = 2 ** 31 - 1;
/** No such subject, version or schema. A 404 without one of these comes from a proxy, or a wrong path. */
const DEFINITELY_ABSENT = [40401, 40402, 40403];

/** Throws a WeirError if the package is not there. */
export async function loadClientPackage(): Promise<typeof SchemaRegistryClient> {
  try {
    // The package's index would load the key services of three clouds too.
    return (await import("@confluentinc/schemaregistry/dist/schemaregistry-client.js")).SchemaRegistryClient;
  } catch (cause) {
    const message = messageOf(cause).includes(`'${PACKAGE}'`)
      ? `schema_registry needs Confluent's client, which is not installed. Install it beside Weir: npm install ${PACKAGE}`
      : `cannot load ${PACKAGE}: ${messageOf(cause)}`;
    throw new WeirError("invalid_config", message, { cause });
  }
}

/** Each method gives undefined when the registry says that there is no such thing, and else throws a WeirError. */
export class RegistryClient {
  readonly name: string;
  readonly #options: RegistryOptions;
  readonly #folder: string;
  readonly #headers: ReturnType<typeof signInHeaders>;

  constructor(options: RegistryOptions, folder: string) {
    this.name = `the Schema Registry at ${options.url}`;
    this.#options = options;
    this.#folder = folder;
    this.#headers = signInHeaders(options, folder);
  }

  async schema(id: SchemaId): Promise<RegisteredSchema | undefined> {
    if (typeof id === "string") return this.#ask(registeredSchema, (client) => client.getByGuid(id));
    // A registry takes a larger id for a wrong path, which would look like a fault of its own.
    if (id > LARGEST_ID) return undefined;
    return this.#ask(registeredSchema, (client) => client.getBySubjectAndId("", id));
  }

  /** One that was deleted softly too, since schemas that are in use may still refer to it. */
  version(subject: string, version: number): Promise<RegisteredSchema | undefined> {
    return this.#ask(registeredSchema, (client) => client.getSchemaMetadata(subject, version, true));
  }

  versions(subject: string): Promise<number[] | undefined> {
    // This one call does not escape the subject.
    return this.#ask(z.array(z.int()), (client) => client.getAllVersions(encodeURIComponent(subject)));
  }

  /** Only a registry that has let Weir in says that it has no such schema. */
  diagnose(): Promise<Diagnosis> {
    return this.schema(LARGEST_ID).then(
      () => ({ status: "ok", message: `${this.name} answers` }),
      (error: unknown) => ({ status: "failed", message: messageOf(error) }),
    );
  }

  async #ask<T>(
    form: z.ZodType<T>,
    call: (client: SchemaRegistryClient) => Promise<unknown>,
  ): Promise<T | undefined> {
    const { url, tls, timeout } = this.#options;
    const Client = await loadClientPackage();
    const headers = await this.#headers();
    const httpsAgent = new HttpsAgent(tls && readTls(tls, this.#folder));
    const signal = AbortSignal.timeout(timeout);
    // A client takes its look-ups one at a time, and keeps any answer of 200 for good, a proxy's page too.
    // So each request has a new one, which also picks up a renewed token or certificate.
    const client = new Client({
      baseURLs: [url],
      maxRetries: 0,
      createAxiosDefaults: {
        ...{ headers, signal, httpAgent: new HttpAgent(), httpsAgent, maxContentLength: MOST_ANSWER_BYTES },
        // Credentials go to the address that the user named, and to no other.
        ...{ maxRedirects: 0, proxy: false },
      },
    });
    let answer: unknown;
    try {
      answer = await call(client);
    } catch (error) {
      const { status, errorCode } = Object(error);
      if (status === 404 && DEFINITELY_ABSENT.includes(errorCode)) return undefined;
      throw this.#failure(status, signal.aborted ? `no answer within ${timeout}ms` : messageOf(error));
    }
    const { data } = form.safeParse(answer);
    if (data === undefined)
      throw new WeirError("unavailable", `${this.name} gave an answer that is not a registry's`);
    return data;
  }

  /** The error is not kept as the cause: it holds the request, with its credentials. */
  #failure(status: unknown, cause: string): WeirError {
    if (typeof status !== "number" || status < 300) {
      const code = isTlsFailure(cause) ? "authentication_failed" : "unavailable";
      return new WeirError(code, `cannot reach ${this.name}: ${cause}`);
    }
    const answered = `${this.name} answered ${status}`;
    if (status === 401) return new WeirError("authentication_failed", `${answered}: it refused the sign-in`);
    if (status === 403)
      return new WeirError("permission_denied", `${answered}: Weir may not read the schema`);
    if (status >= 500 || status === 408 || status === 429) return new WeirError("unavailable", answered);
    return new WeirError(
      "not_found",
      `${answered}, as a registry would not. Check its url; no redirect is followed`,
    );
  }
}
