import type { WeirError } from "../../../errors/weir-error.js";
import type { TransportContext, TransportEvents } from "../../transport.js";
import type { Wakeup } from "../../wakeup.js";
import type { Cluster } from "../cluster.js";
import type { Codec } from "../compression/index.js";
import type { SourceOptions } from "../options.js";
import type { Group } from "./offsets.js";

/** What the parts of one Kafka source share. */
export interface Consumer {
  readonly cluster: Cluster;
  readonly group: Group;
  readonly options: SourceOptions;
  readonly context: TransportContext;
  readonly readCommitted: boolean;
  /** By their id in a batch, each loaded when a batch first needs it. */
  readonly codecs: Map<number, Codec>;
  readonly troubles: Troubles;
  /** Woken whenever a partition gains records, gives up a batch, or changes hands. */
  readonly changed: Wakeup;
  /** The source cannot go on. */
  fail(error: unknown): void;
}

/** Several activities fail and recover by themselves. The source has recovered when all have. */
export class Troubles {
  readonly #events: TransportEvents;
  readonly #failing = new Set<string>();

  constructor(events: TransportEvents) {
    this.#events = events;
  }

  failed(activity: string, error: WeirError): void {
    this.#failing.add(activity);
    this.#events.outage(error);
  }

  mended(activity: string): void {
    if (this.#failing.delete(activity) && this.#failing.size === 0) this.#events.recovered();
  }

  mendedAll(): void {
    for (const activity of this.#failing) this.mended(activity);
  }
}
