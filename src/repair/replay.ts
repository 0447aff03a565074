// A replay is a route: its source is the dead letters, and what fails again simply stays where it is.

import type { CompiledContract } from "../contract/compiled-contract.js";
import { WeirError } from "../errors/weir-error.js";
import { expectationsOf } from "../route/expectations.js";
import type { Judge, Verdict } from "../route/judge.js";
import { Route } from "../route/route.js";
import type { Connect } from "../route/wiring.js";
import { NO_EVENTS } from "../telemetry/events.js";
import type { Message, Sink } from "../transport/ports.js";
import type { Outcome } from "../value/outcome.js";
import { toViolation } from "../value/violation.js";
import { causesOf } from "./causes.js";
import type { Filter } from "./filter.js";
import { Groups } from "./groups.js";
import { applyPatch, describeFault, type Patch } from "./patch.js";
import { Patience } from "./patience.js";
import type { Contracts, DeadLetterQueue } from "./queue.js";
import { namesIn, replayJudge } from "./replay-judge.js";
import { ReplaySource } from "./replay-source.js";
import { originFinder, refuseLoop, riskOfOverwriting } from "./replay-target.js";
import type { LetterView, ReplayProgress, ReplayResult } from "./results.js";
import { markingSink, type Returning, ReturningByMessage } from "./returning.js";
import { rowErrorsOf } from "./row-errors.js";
import { type Found, Scan } from "./scan.js";
import { Viewer } from "./viewer.js";

const PATIENCE_MS = 60_000;
/** How long a stop waits for the batch in flight. */
const GRACE_MS = 5000;

const WITHOUT_STEPS =
  "some dead letters are of a route with transforms, which only a replay with --route applies";

const NOWHERE: Sink = { open: async () => {}, write: async () => {}, close: async () => {} };

export interface ReplayOptions {
  readonly filter?: Filter | undefined;
  /** `VERSION`, or `NAME@VERSION` on a route with several contracts. Otherwise the highest active judges. */
  readonly versions?: readonly string[] | undefined;
  readonly dryRun?: boolean | undefined;
  /** The most messages a second. */
  readonly rate?: number | undefined;
  /** Allows a replay that may overwrite or contradict newer data. */
  readonly force?: boolean | undefined;
  /** Sends again what the ledger has. */
  readonly includeReplayed?: boolean | undefined;
  readonly patch?: Patch | undefined;
  /** For the command line only. */
  readonly showPii?: boolean | undefined;
  /** How long an outage is waited out. A minute if left out. */
  readonly patienceMs?: number | undefined;
  /** How long an earlier replay must be silent to be taken for dead. For tests: all replays must agree on it. */
  readonly leaseMs?: number | undefined;
  readonly onProgress?: ((progress: ReplayProgress) => void) | undefined;
  /** Ends the replay after the batch in flight. The call then resolves, with `stopped`. */
  readonly signal?: AbortSignal | undefined;
}

export async function replay(queue: DeadLetterQueue, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { contracts, to, endpoint } = queue;
  if (contracts === undefined)
    throw new WeirError("invalid_config", "a replay checks each message, so it needs --route or --contract.");
  if (to === undefined && !options.dryRun)
    throw new WeirError(
      "invalid_config",
      `the messages of ${endpoint.address} have nowhere to go. Give --to.`,
    );
  if (options.rate !== undefined && !(options.rate > 0))
    throw new WeirError("invalid_input", "the rate must be a number above 0.");
  if (to) refuseLoop(queue, to.endpoint);
  return new Replay(queue, contracts, options).run();
}

class Replay {
  readonly #queue: DeadLetterQueue;
  readonly #options: ReplayOptions;
  readonly #returning = new ReturningByMessage();
  readonly #groups = new Groups<LetterView>();
  readonly #counts = { replayed: 0, changed: 0, still_failing: 0, refused: 0, patch_failed: 0, truncated: 0 };
  readonly #filtered: { filtered: number } | undefined;
  readonly #patience: Patience;
  readonly #viewer: Viewer;
  readonly #judge: Judge;
  readonly #leading: readonly CompiledContract[];
  readonly #scan: Scan;
  readonly #source: ReplaySource;

  constructor(queue: DeadLetterQueue, contracts: Contracts, options: ReplayOptions) {
    const {
      filter,
      includeReplayed,
      versions = [],
      dryRun = false,
      rate,
      patienceMs = PATIENCE_MS,
    } = options;
    const { limits } = queue.context;
    this.#queue = queue;
    this.#options = options;
    this.#patience = new Patience(patienceMs, () => this.#report());
    this.#viewer = new Viewer(contracts, limits, options);
    const onChoice = (message: Message, version: string | undefined): void => {
      this.#returning.of(message).version = version;
    };
    this.#judge = replayJudge(contracts, versions, limits, onChoice, queue.to?.side.valuesOnly);
    this.#leading = this.#judge.leadingVersions(Date.now());
    this.#filtered = contracts.policy.transforms?.steps.length ? { filtered: 0 } : undefined;
    const names = namesIn(contracts.policy);
    this.#scan = new Scan(queue, {
      filter,
      includeReplayed,
      claims: !dryRun,
      leaseMs: options.leaseMs,
      runParams: queue.runParams,
      owns: ({ contract: { name } }) => name === null || names.includes(name),
      events: { outage: (error) => this.#patience.show(error), recovered() {} },
    });
    this.#source = new ReplaySource({
      scan: this.#scan,
      dryRun,
      rate: dryRun ? undefined : rate,
      revive: (found) => this.#revive(found),
      originOf: originFinder(queue, dryRun ? undefined : queue.to?.endpoint, this.#scan.contextFor("from")),
      delivered: ({ changed }) => {
        this.#counts.replayed++;
        if (changed) this.#counts.changed++;
      },
      filtered: () => {
        if (this.#filtered) this.#filtered.filtered++;
      },
      stays: (returning, outcome) => this.#stays(returning, outcome),
      progressed: () => {
        this.#patience.renew();
        this.#report();
      },
    });
  }

  async run(): Promise<ReplayResult> {
    const { signal = new AbortController().signal, dryRun = false } = this.#options;
    const stopping = AbortSignal.any([signal, this.#patience.lost]);
    try {
      await this.#checkSink();
      await this.#scan.open(stopping).catch((error: unknown) => {
        if (!stopping.aborted) throw error;
      });
      if (!stopping.aborted) await this.#runRoute(stopping);
      this.#source.throwIfFailed();
      if (!this.#source.hasEnded) this.#patience.lost.throwIfAborted();
    } finally {
      await this.#scan.close();
      this.#patience.renew();
    }
    const { queue, total, passed_over, warnings } = this.#scan.report;
    return {
      queue,
      to: this.#queue.to?.endpoint.address ?? "",
      dry_run: dryRun,
      stopped: !this.#source.hasEnded,
      total,
      ...this.#counts,
      ...this.#filtered,
      passed_over,
      warnings,
      groups: this.#groups.list(total),
      approximate: this.#groups.approximate,
    };
  }

  async #checkSink(): Promise<void> {
    const { force, dryRun } = this.#options;
    const risk = !force && (await riskOfOverwriting(this.#queue, this.#scan.contextFor("to")));
    if (!risk) return;
    if (!dryRun) throw new WeirError("would_lose_data", `${risk}. If that is wanted, give --force.`);
    this.#scan.warn(`${risk}. The replay will need --force`);
  }

  async #runRoute(stopping: AbortSignal): Promise<void> {
    const { to, context, contracts } = this.#queue;
    const { dryRun, versions = [] } = this.#options;
    // The header overrules the field, which still names the version that rejected the message.
    const addsVersion = versions.length > 0 || contracts?.policy.versionField !== undefined;
    const connect: Connect = async (eventsFor) => {
      const expectations = expectationsOf(this.#judge, Date.now());
      const around = { ...this.#scan.contextFor("to", eventsFor("to")), ...expectations };
      const real = dryRun ? undefined : await to?.side.create(to.endpoint, around);
      // A slow sink can need longer for one batch than an outage may last.
      const sink = markingSink(real, this.#returning, addsVersion, () => this.#patience.renew());
      return {
        source: this.#source,
        to: { address: to?.endpoint.address ?? "", sink },
        dlq: { address: "", sink: NOWHERE, format: "headers", carriesHeaders: true, discards: true },
      };
    };
    const route = new Route({
      // An HTTP sink's idempotency key is made from it, and must not be the one that it refused before.
      name: `${context.route}.replay`,
      connect,
      judge: this.#judge,
      events: { ...NO_EVENTS, failure: (_role, error) => this.#patience.strain(error) },
      paused: false,
      untilIdle: true,
      watchesQuality: false,
    });
    let grace: NodeJS.Timeout | undefined;
    const stop = (): void => {
      route.stop();
      grace = setTimeout(() => route.abandon(), this.#patience.lost.aborted ? 0 : GRACE_MS);
    };
    stopping.addEventListener("abort", stop);
    try {
      await route.run();
    } finally {
      stopping.removeEventListener("abort", stop);
      clearTimeout(grace);
    }
  }

  async #revive(found: Found): Promise<Returning | undefined> {
    const { letter } = found;
    if (letter.truncated) return void this.#counts.truncated++;
    const { patch } = this.#options;
    const original = letter.original();
    let { value } = original;
    try {
      if (patch && value)
        value = await applyPatch(patch, letter, original, value, this.#queue.context.limits);
    } catch (error) {
      this.#scan.warn(describeFault(error, this.#options.showPii));
      return void this.#counts.patch_failed++;
    }
    const { contracts, context, route } = this.#queue;
    if (letter.stage !== undefined && route === undefined) this.#scan.warn(WITHOUT_STEPS);
    const versions = contracts?.catalog.versionsOf(letter.contract.name ?? "") ?? [];
    const ofRow = rowErrorsOf(
      letter.errors,
      { versions, judging: this.#leading.find(({ name }) => name === letter.contract.name) },
      { original: original.value, patched: value },
      context.limits,
    );
    // With the id for a position, a message has the same idempotency key in every replay.
    const message = {
      ...original,
      ...ofRow,
      value,
      headers: [...original.headers],
      position: { offset: letter.id },
    };
    const returning = { found, message, changed: value !== original.value, confirmed: false };
    this.#returning.add(returning);
    return returning;
  }

  #stays({ found: { letter }, message }: Returning, outcome: Outcome): void {
    const { contract, findings, stage, deadLetter: reason = letter.reason } = outcome;
    this.#counts[reason === "rejected_by_sink" ? "refused" : "still_failing"]++;
    const errors = findings.map(toViolation);
    this.#groups.add(causesOf(contract, errors, this.#viewer.marks.of(contract)), letter.time, () => {
      const view = (outcome as Verdict).view;
      return this.#viewer.view({ ...letter, contract, reason, stage, errors, view, original: () => message });
    });
  }

  #report(): void {
    const { total, passed_over } = this.#scan.report;
    const waiting = this.#patience.waitingFor;
    this.#options.onProgress?.({
      total,
      ...this.#counts,
      ...this.#filtered,
      passed_over,
      done: this.#scan.done,
      waiting,
    });
  }
}
