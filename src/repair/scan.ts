import { WeirError } from "../errors/weir-error.js";
import type { RunParams } from "../route/run-params.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Role, TransportContext, TransportEvents } from "../transport/transport.js";
import { untilAborted } from "../transport/until-aborted.js";
import { fieldAt } from "../value/json-object.js";
import { matcherFor, type ReadOptions } from "./filter.js";
import { IdSet } from "./id-set.js";
import { Ledger } from "./ledger.js";
import { type Letter, readLetter } from "./letter.js";
import { compareParams } from "./other-params.js";
import type { DeadLetterQueue } from "./queue.js";
import type { PassedOver } from "./results.js";
import { systemOf } from "./systems/index.js";
import type { Reader } from "./systems/system.js";

const MAX_WARNINGS = 20;

export interface Found {
  readonly letter: Letter;
  readonly carrier: SourceMessage;
  readonly replayed: boolean;
}

export interface Run {
  readonly found: readonly Found[];
  /** Further copies of dead letters that were found now or earlier. */
  readonly copies: readonly Found[];
}

export interface ScanOptions extends ReadOptions {
  /** It is going to replay, so it must have the ledger, and have it to itself. */
  readonly claims?: boolean;
  readonly leaseMs?: number | undefined;
  /** Whether a dead letter is the route's, where the route has no name. */
  readonly owns?: ((letter: Letter) => boolean) | undefined;
  /** For a replay, which must not shape a record by other parameters than its run had. */
  readonly runParams?: RunParams | undefined;
  readonly events?: Pick<TransportEvents, "outage" | "recovered"> | undefined;
}

/** One pass over a queue, which gives each dead letter that is asked for once, and counts the rest. */
export class Scan {
  readonly passedOver: PassedOver = {
    replayed: 0,
    duplicates: 0,
    filtered: 0,
    other_routes: 0,
    other_params: 0,
    foreign: 0,
  };
  readonly #queue: DeadLetterQueue;
  readonly #options: ScanOptions;
  readonly #matches: (letter: Letter) => boolean;
  readonly #copied: readonly string[];
  readonly #warnings = new Set<string>();
  readonly #seen = new IdSet();
  readonly #replayed = new IdSet();
  #ledger: Ledger | undefined;
  #reader: Reader | undefined;
  #total = 0;
  #damaged: { count: number; readonly first: string } | undefined;

  constructor(queue: DeadLetterQueue, options: ScanOptions) {
    this.#queue = queue;
    this.#options = options;
    this.#matches = matcherFor(options.filter, queue.contracts?.catalog);
    this.#copied = (fieldAt(queue.source?.options, ["copy_properties"]) as string[] | undefined) ?? [];
  }

  get done(): number | null {
    return this.#reader?.done ?? null;
  }

  /** What every result starts with. */
  get report() {
    const { address: queue } = this.#queue.endpoint;
    const warnings = [...this.#warnings];
    if (this.#damaged) {
      const { count, first } = this.#damaged;
      const what = count === 1 ? "is a damaged dead letter" : "are damaged dead letters";
      warnings.push(`${count} of the foreign messages ${what}, which no replay can deliver${first}`);
    }
    return { queue, total: this.#total, passed_over: { ...this.passedOver }, warnings };
  }

  warn(message: string): void {
    if (this.#warnings.size < MAX_WARNINGS) this.#warnings.add(message);
  }

  contextFor(role: Role, events = this.#options.events): TransportContext {
    const ignore = (): void => {};
    return {
      ...this.#queue.context,
      role,
      readOnly: role === "from",
      exactlyOnce: false,
      // A replay adds to what a run delivered, and its ledger takes each confirmation as final.
      extent: undefined,
      untilIdle: true,
      events: {
        outage: events?.outage ?? ignore,
        recovered: events?.recovered ?? ignore,
        info: ignore,
        lag: ignore,
        warning: (message) => this.warn(message),
      },
      listen: () => ignore,
    };
  }

  /** Close it afterwards, even if this fails. */
  async open(signal: AbortSignal): Promise<void> {
    const { claims, filter } = this.#options;
    const { address } = this.#queue.endpoint;
    const system = await systemOf(this.#queue.endpoint);
    const context = this.contextFor("from");
    const reader = await system.reader(this.#queue, context, filter?.since);
    this.#reader = reader;
    await untilAborted(reader.open(), signal);

    const journal = system.journal(this.#queue, context);
    if (journal === undefined) {
      if (!claims || reader.remove) return;
      throw new WeirError(
        "invalid_config",
        `${address} can have no ledger. Save it to a file, and replay that.`,
      );
    }
    const ledger = new Ledger(journal, this.#replayed, this.#options.leaseMs);
    this.#ledger = ledger;
    try {
      // A ledger of a later release is refused before anything is written to it.
      await untilAborted(ledger.read(signal), signal);
    } catch (error) {
      if (claims || !(error instanceof WeirError && error.code === "permission_denied")) throw error;
      this.warn(`what was replayed is counted too, as Weir ${error.message}`);
    }
    if (ledger.unreadable > 0)
      this.warn(
        `${journal.address} has ${ledger.unreadable} unreadable records, whose messages count as not replayed`,
      );
    if (!claims) return;
    const doubt = new WeirError("unavailable", "an earlier replay has not ended; checking that it is dead");
    await ledger.claim(address, signal, () => context.events.outage(doubt));
  }

  /** Undefined at the end, or when `signal` fires. */
  async next(signal: AbortSignal): Promise<Run | undefined> {
    const carriers = (await this.#reader?.take(signal)) ?? [];
    if (carriers.length === 0) return undefined;
    const { passedOver } = this;
    const [found, copies]: [Found[], Found[]] = [[], []];
    for (const carrier of carriers) {
      const letter = readLetter(carrier, this.#copied);
      if (typeof letter === "string") {
        passedOver.foreign++;
        if (letter === "later_format") this.warn("some dead letters need a later release of Weir");
        if (letter === "damaged") {
          this.#damaged ??= { count: 0, first: placeOf(carrier) };
          this.#damaged.count++;
        }
      } else if (!this.#owns(letter)) passedOver.other_routes++;
      else if (!this.#matches(letter)) passedOver.filtered++;
      // A message that is read again can be stored whole, after a first dead letter that lacks its payload.
      else if (!this.#seen.add(`${letter.truncated ? "cut" : "whole"} ${letter.id}`)) {
        passedOver.duplicates++;
        copies.push({ letter, carrier, replayed: false });
      } else {
        const replayed = this.#replayed.has(letter.id);
        if (replayed && !this.#options.includeReplayed) passedOver.replayed++;
        else if (this.#hasOtherParams(letter)) passedOver.other_params++;
        else found.push({ letter, carrier, replayed });
      }
    }
    this.#total += found.length;
    return { found, copies };
  }

  async checkClaim(): Promise<void> {
    await this.#ledger?.checkClaim(this.#queue.endpoint.address);
  }

  /** Once this has resolved, no later scan finds them. */
  async markReplayed(found: readonly Found[]): Promise<void> {
    if (found.length === 0) return;
    if (this.#ledger) return this.#ledger.record(found.map(({ letter }) => letter.id));
    await this.#reader?.remove?.(found.map(({ carrier }) => carrier));
    for (const { letter } of found) this.#replayed.add(letter.id);
  }

  /** Without a ledger, a copy that stayed would be replayed by the next run. */
  async removeCopies(copies: readonly Found[]): Promise<void> {
    const spent = this.#ledger ? [] : copies.filter(({ letter }) => this.#replayed.has(letter.id));
    await this.#reader?.remove?.(spent.map(({ carrier }) => carrier));
  }

  async close(): Promise<void> {
    await Promise.all([this.#reader?.close(), this.#ledger?.close()]);
    this.#seen.close();
    this.#replayed.close();
  }

  #hasOtherParams(letter: Letter): boolean {
    const found = compareParams(letter, this.#options.runParams);
    if (found) this.warn(found.warning);
    return found?.differs ?? false;
  }

  #owns(letter: Letter): boolean {
    const { route } = this.#queue;
    return route === undefined ? (this.#options.owns?.(letter) ?? true) : letter.route === route;
  }
}

function placeOf({ position }: SourceMessage): string {
  if (position === null) return "";
  return `, starting at ${"line" in position ? `line ${position.line}` : `offset ${position.offset} of its partition`}`;
}

/** Hands each run of dead letters to `visit`, until the end or until that answers "enough". */
export async function scanQueue(
  queue: DeadLetterQueue,
  options: ReadOptions,
  visit: (found: readonly Found[]) => unknown,
): Promise<Scan["report"]> {
  const { signal = new AbortController().signal, onProgress } = options;
  const scan = new Scan(queue, options);
  try {
    await scan.open(signal);
    for (let run = await scan.next(signal); run; run = await scan.next(signal)) {
      if ((await visit(run.found)) === "enough") break;
      onProgress?.(scan.done, scan.report.total);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await scan.close();
  }
  signal.throwIfAborted();
  return scan.report;
}
