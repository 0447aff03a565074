import type { Sink, Source } from "../transport/ports.js";
import type { Endpoint, Role, Side, TransportContext, TransportEvents } from "../transport/transport.js";
import type { DeadLetterFormat } from "./dead-letter.js";
import type { Expectations } from "./expectations.js";
import { HeldWatermark } from "./held-watermark.js";
import type { RunParams } from "./run-params.js";

export interface Outlet {
  readonly address: string;
  readonly sink: Sink;
}

export interface DeadLetterOutlet extends Outlet {
  readonly format: DeadLetterFormat;
  readonly carriesHeaders: boolean;
  /** The outcomes are all that is wanted, as for a report, so no dead letter is made. */
  readonly discards?: boolean;
}

export interface Outlets {
  readonly to: Outlet | undefined;
  readonly dlq: DeadLetterOutlet | undefined;
}

export interface Ports extends Outlets {
  readonly source: Source;
  readonly watermark?: HeldWatermark | undefined;
}

/** Makes a route's ports, not yet open. A route that starts over calls it again. */
export type Connect = (eventsFor: (role: Role) => TransportEvents) => Promise<Ports>;

/** An endpoint, with the side of its transport that serves it. */
export interface Attachment<Port> {
  readonly endpoint: Endpoint;
  readonly side: Side<Port, unknown, unknown>;
}

/** Where a route reads and writes. This is fixed while it runs. */
export interface Wiring {
  readonly from: Attachment<Source>;
  readonly to: Attachment<Sink> | undefined;
  readonly dlq: (Attachment<Sink> & Pick<DeadLetterOutlet, "format" | "carriesHeaders">) | undefined;
  /** What each run delivers takes the place of what the last one did. */
  readonly replaces?: boolean;
  /** Set for a pipeline that has parameters. */
  readonly runParams?: RunParams | undefined;
  readonly context: Omit<TransportContext, "role" | "events" | "listen" | "untilIdle">;
}

export function connectorFor(
  { from, to, dlq, context }: Wiring,
  process: Pick<TransportContext, "listen" | "untilIdle" | "watermark" | "outputContractsNow"> & Expectations,
): Connect {
  return async (eventsFor) => {
    const watermark = process.watermark && new HeldWatermark(process.watermark);
    const create = <Port>({ side, endpoint }: Attachment<Port>, role: Role): Promise<Port> =>
      side.create(endpoint, { ...context, ...process, watermark, role, events: eventsFor(role) });
    const ports = {
      watermark,
      source: await create(from, "from"),
      to: to && { address: to.endpoint.address, sink: await create(to, "to") },
      dlq: dlq && {
        address: dlq.endpoint.address,
        sink: await create(dlq, "dlq"),
        format: dlq.format,
        carriesHeaders: dlq.carriesHeaders,
      },
    };
    if (ports.to?.sink.publish || ports.dlq?.sink.publish) watermark?.hold();
    return ports;
  };
}
