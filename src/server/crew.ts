import type { Steered } from "../api/host.js";
import { RateHistory } from "../api/route-history.js";
import { feedersOf } from "../config/cycles.js";
import { judgesFor } from "../config/judges.js";
import type { Keeping } from "../config/keeping.js";
import type { Notices } from "../config/notices.js";
import type { RouteConfig } from "../config/route-config.js";
import { WeirError } from "../errors/weir-error.js";
import type { Collect } from "../pipeline/rejections.js";
import type { Run } from "../pipeline/run.js";
import type { RunSummary } from "../pipeline/summary.js";
import { expectationsOf } from "../route/expectations.js";
import type { Judge } from "../route/judge.js";
import { Route } from "../route/route.js";
import { connectorFor } from "../route/wiring.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import type { TransportContext } from "../transport/transport.js";
import type { Reloadable } from "./reloader.js";
import type { Runs } from "./runs.js";

export type Ending = "done" | "halted";

/** What a command wants of the routes whose source ends. */
export interface RunListener {
  readonly collect?: Collect | undefined;
  readonly fullRefresh?: boolean | undefined;
  readonly ended?: ((summary: RunSummary, refusals: Run["refusals"]) => void) | undefined;
}

interface Surroundings extends RunListener, Pick<TransportContext, "untilIdle" | "listen"> {
  readonly telemetry: Telemetry;
  readonly notices: Notices;
  readonly keeping: Keeping | undefined;
  readonly runs: Runs | undefined;
  readonly stopAll: () => void;
}

export interface Member extends Steered {
  readonly config: RouteConfig;
  /** Set if its source ends by itself. */
  readonly run: Run | undefined;
}

/** A sidecar's routes, and the order in which they start. */
export class Crew {
  readonly members: readonly Member[];
  readonly #around: Surroundings;
  readonly #endings = new Map<Member, Promise<Ending>>();

  constructor({ config: whole, catalog }: Reloadable, around: Surroundings) {
    const { telemetry, notices, keeping, runs, untilIdle, listen, collect, fullRefresh } = around;
    const judges = judgesFor(whole, catalog, Date.now());
    this.#around = around;
    this.members = whole.routes.map((config) => {
      const { name, paused, canWait, wiring } = config;
      const counted = telemetry.forRoute(name, (change) => notices.tell(name, change));
      const events = keeping?.recorder.tap(name, counted) ?? counted;
      const member = { config, totals: counted.totals, history: new RateHistory(counted.totals) };
      const run = config.isRun
        ? runs?.ofRoute(whole, config, catalog, { events, collect, fullRefresh })
        : undefined;
      if (run) return { ...member, run, route: run.route };
      const judge = judges.get(name) as Judge;
      const outputContractsNow = () => expectationsOf(route.judge, Date.now()).outputContracts ?? [];
      const process = { untilIdle, ...expectationsOf(judge, Date.now()), outputContractsNow, listen };
      const connect = connectorFor(wiring, process);
      const route: Route = new Route({ name, connect, judge, paused, canWait, untilIdle, events });
      return { ...member, run, route };
    });
  }

  /**
   * Starts the route, if it has not been started. One that is to end waits for those that feed it and end:
   * it would find its source drained before they had written.
   */
  endingOf(member: Member): Promise<Ending> {
    let ending = this.#endings.get(member);
    if (!ending) {
      const ends = ({ run }: Member): boolean => this.#around.untilIdle || run !== undefined;
      const isFeeder = (other: Member): boolean => feedersOf(member.config, [other.config]).length > 0;
      const feeders = ends(member) ? this.members.filter((other) => ends(other) && isFeeder(other)) : [];
      ending = Promise.allSettled(feeders.map((each) => this.endingOf(each))).then(() => this.#carry(member));
      this.#endings.set(member, ending);
    }
    return ending;
  }

  async #carry({ route, run, totals }: Member): Promise<Ending> {
    try {
      const ending = run ? await this.#carryRun(run) : await route.run();
      this.#around.telemetry.log.write("info", "stopped", { route: route.name, messages: totals });
      return ending;
    } catch (error) {
      if (!run || this.#endsAll(run)) this.#around.stopAll();
      throw error instanceof WeirError
        ? new WeirError(error.code, `route ${route.name}: ${error.message}`)
        : error;
    }
  }

  async #carryRun(run: Run): Promise<Ending> {
    const summary = await (this.#around.runs as Runs).carry(run);
    this.#around.ended?.(summary, run.refusals);
    if (summary.status === "failed") throw run.failure;
    return summary.status === "halted" ? "halted" : "done";
  }

  /** Streams go on after a run has failed, unless it is set up so wrongly that it could not start. */
  #endsAll(run: Run): boolean {
    const { counts, error } = run.summary();
    const couldNotStart = counts.read === 0 && error?.code !== "unavailable";
    return couldNotStart || this.#around.untilIdle || this.members.every((each) => each.run);
  }
}
