import { createRequire } from "node:module";
import type { Checks } from "../publishing/checks.js";
import { type ContractNotices, openNotices } from "../publishing/notices.js";
import type { Publisher } from "../publishing/publisher.js";
import { Audit } from "./audit.js";
import type { Host } from "./host.js";
import { Refusal } from "./problem.js";
import { RouteBoard } from "./route-board.js";
import { Scans } from "./scans.js";
import { Shelf } from "./shelf.js";
import { Workshop } from "./workshop/workshop.js";

/** How long a stop waits for notices that have not left. */
const NOTICES_MS = 3000;

export const NO_STORE =
  "this Weir has no store, so its contracts are read-only. Add a `store` section to weir.yaml";

/** What endpoints work with. */
export class Services {
  readonly version = (createRequire(import.meta.url)("../../package.json") as { version: string }).version;
  readonly host: Host;
  readonly routes: RouteBoard;
  readonly shelf: Shelf;
  readonly audit: Audit;
  readonly workshop: Workshop;
  readonly scans = new Scans();
  readonly #notices: ContractNotices;
  readonly #parts = new Map<unknown, unknown>();

  constructor(host: Host) {
    const { limits, extensions, store } = host.current().config;
    this.host = host;
    this.routes = new RouteBoard(host);
    this.shelf = new Shelf(host);
    this.audit = new Audit(host);
    this.workshop = new Workshop({ limits, extensions });
    this.#notices = openNotices(store?.notify ?? [], host.telemetry);
  }

  /** The one instance of what only some endpoints need. They import it, so `weir route` does not load it. */
  part<Part>(kind: new (services: Services) => Part): Part {
    if (!this.#parts.has(kind)) this.#parts.set(kind, new kind(this));
    return this.#parts.get(kind) as Part;
  }

  /** Its checks run in the workshop. */
  async publisher(signal: AbortSignal, notify = true): Promise<Publisher> {
    const { store } = this.host;
    const policy = this.host.current().config.store?.policy;
    if (!store || !policy) throw new Refusal("read_only", NO_STORE);
    const { Publisher } = await import("../publishing/publisher.js");
    const checks: Checks = {
      run: (job, input) => this.workshop.run("publishing", { job, input }, signal) as never,
      close: async () => {},
    };
    const changed = notify ? this.#notices.changed : undefined;
    return new Publisher({ store, policy, checks, changed, approvedOnly: true });
  }

  async close(): Promise<void> {
    this.workshop.close();
    await Promise.all([this.scans.close(), this.#notices.close(NOTICES_MS)]);
  }
}
