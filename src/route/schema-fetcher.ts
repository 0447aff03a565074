import type { SchemaId } from "../codec/framing.js";
import type { WriterSchema } from "../codec/writer-schema.js";
import { WeirError } from "../errors/weir-error.js";
import { BoundedMap } from "../registry/bounded-map.js";
import type { Lookup, WriterSchemas } from "../registry/writer-schemas.js";
import type { RouteEvents } from "../telemetry/events.js";
import { Backoff } from "../transport/backoff.js";
import type { Batch, SourceMessage } from "../transport/ports.js";
import type { BatchSchemas } from "./decoder.js";
import type { Judge } from "./judge.js";

const PARTS = ["value", "key"] as const;
const MOST_RETRIED = 1000;

export interface Fetched {
  readonly schemas: BatchSchemas;
  /** The first message whose schema cannot be had now. Nothing from there on can be judged. */
  readonly blocked?: { readonly index: number; readonly error: WeirError };
}

interface Retry {
  error: WeirError;
  /** Set while it is too soon to ask again, and while the registry is being asked. */
  busy: boolean;
  readonly backoff: Backoff;
}

/** Gets a batch's schemas before it is judged, so that judging needs no I/O. */
export class SchemaFetcher {
  readonly #events: RouteEvents;
  readonly #stopping: AbortSignal;
  readonly #retries = new BoundedMap<SchemaId, Retry>(MOST_RETRIED);

  constructor(events: RouteEvents, stopping: AbortSignal) {
    this.#events = events;
    this.#stopping = stopping;
  }

  async fetch(judge: Judge, registry: WriterSchemas, { messages }: Batch): Promise<Fetched> {
    const schemas = new Map<SchemaId, WriterSchema | null>();
    for (let index = 0; index < messages.length; index++) {
      const message = messages[index] as SourceMessage;
      for (const part of PARTS) {
        const id = judge.schemaIdOf(message, part);
        if (id === undefined || schemas.has(id)) continue;
        const found = await this.#lookUp(registry, id);
        if (found instanceof WeirError) return { schemas, blocked: { index, error: found } };
        schemas.set(id, found);
      }
    }
    return { schemas };
  }

  /** A retry runs in the background, so that a registry which hangs never hides the wait or delays a stop. */
  async #lookUp(registry: WriterSchemas, id: SchemaId): Promise<Lookup> {
    const cached = registry.cached(id);
    if (cached !== undefined) {
      this.#recovered(id);
      return cached;
    }
    if (this.#stopping.aborted) return new WeirError("unavailable", "the route is stopping");
    const retry = this.#retries.get(id);
    if (retry) {
      if (!retry.busy) void this.#retry(retry, registry.lookUp(id), id);
      return retry.error;
    }
    const found = await registry.lookUp(id);
    if (found instanceof WeirError && !this.#retries.has(id)) {
      const first = { error: found, busy: false, backoff: new Backoff() };
      this.#retries.set(id, first);
      void this.#retry(first, found, id);
    }
    return found;
  }

  async #retry(retry: Retry, attempt: Lookup | Promise<Lookup>, id: SchemaId): Promise<void> {
    retry.busy = true;
    const found = await attempt;
    if (found instanceof WeirError) {
      retry.error = found;
      this.#events.failure("registry", found);
      await retry.backoff.wait(this.#stopping);
      retry.busy = false;
    } else this.#recovered(id);
  }

  #recovered(id: SchemaId): void {
    if (this.#retries.delete(id)) this.#events.recovered("registry");
  }
}
