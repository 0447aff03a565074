import type { StoredViolation } from "../../store/violations.js";
import { mayUse, requireWriter } from "../caller.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { pageFrom } from "../paging.js";
import { Refusal } from "../problem.js";
import { qualityOf } from "../route-board.js";
import { narrowing, pageOf, timeOf } from "../shapes/basics.js";
import * as shapes from "../shapes/quality.js";
import { qualityChecked, qualityRequest } from "../shapes/validation.js";

/** No route can have this name. */
const BATCH_ROUTE = "(api)";
const NOTHING = { items: [], next: null };
const reading = { method: "GET", role: "read" } as const;

const check = endpoint({
  id: "checkQuality",
  method: "POST",
  path: "/quality/check",
  summary: "Measure a batch of messages against a contract's thresholds",
  role: "read",
  body: qualityRequest,
  answer: qualityChecked,
  refusals: ["not_found", "read_only", "invalid_contract"],
  async handle({ body, bodyText, caller, signal }, { shelf, workshop, host: { store } }) {
    const handed = await shelf.choose(body.contract, caller);
    if (body.record) requireWriter(caller);
    if (body.record && !(store && "name" in body.contract))
      throw new Refusal(
        "read_only",
        "a report is recorded only in a store, and only for a contract given by name",
      );
    const { contract, report, counts, causes } = await workshop.run("measure", { handed, bodyText }, signal);
    if (body.record && store) {
      const { governance } = await shelf.named(contract.name, caller);
      const about = { route: BATCH_ROUTE, contract: contract.name, team: governance.owner?.team };
      const now = Date.now();
      const seen = { ...about, version: contract.version, firstSeen: now, lastSeen: now };
      await store.records.change(async (change) => {
        await store.quality.addTo(change, [{ ...about, from: now, until: now, counts }], []);
        await store.violations.addTo(
          change,
          causes.map((cause) => ({ ...seen, ...cause })),
        );
      });
    }
    return { contract, report };
  },
});

const metrics = endpoint({
  ...reading,
  id: "getQualityMetrics",
  path: "/quality/metrics",
  summary: "The current window of each contract on each route of this process",
  query: narrowing,
  answer: shapes.qualityMetrics,
  handle({ query, caller }, { routes }) {
    const all = routes
      .all(caller)
      .flatMap((view) => qualityOf(view).map((each) => ({ route: view.route.name, ...each })));
    const wanted = all.filter(
      ({ route, contract }) => (query.route ?? route) === route && (query.contract ?? contract) === contract,
    );
    return pageFrom(wanted, query);
  },
});

const reports = endpoint({
  ...reading,
  id: "listQualityReports",
  path: "/quality/reports",
  summary: "A contract's past reports, summed over all replicas, newest first",
  query: shapes.reportQuery,
  answer: pageOf(shapes.keptReport),
  refusals: ["invalid_input"],
  async handle({ query, caller }, { host: { store } }) {
    const { items, next } = (await store?.quality.reports({ ...query, team: caller.team })) ?? NOTHING;
    return {
      items: items.map((kept) => ({ ...kept, at: timeOf(kept.from), until: timeOf(kept.until) })),
      next,
    };
  },
});

const breaches = endpoint({
  ...reading,
  id: "listBreaches",
  path: "/quality/breaches",
  summary: "Breaches of thresholds, newest first",
  query: narrowing,
  answer: pageOf(shapes.breachEpisode),
  refusals: ["invalid_input"],
  async handle({ query, caller }, { host: { store } }) {
    const { items, next } = (await store?.quality.breaches({ ...query, team: caller.team })) ?? NOTHING;
    const episodes = items.map(({ rule, startedAt, endedAt, ...breach }) => ({
      ...{ ...breach, rule: rule ?? undefined, startedAt: timeOf(startedAt) },
      endedAt: endedAt === null ? null : timeOf(endedAt),
    }));
    return { items: episodes, next };
  },
});

const causeOf = ({ firstSeen, lastSeen, decision, ...cause }: StoredViolation): shapes.ViolationCause => ({
  ...{ ...cause, firstSeen: timeOf(firstSeen), lastSeen: timeOf(lastSeen) },
  decision: decision && { ...decision, at: timeOf(decision.at) },
});

const violations = endpoint({
  ...reading,
  id: "listViolations",
  path: "/violations",
  summary: "Violations by cause, with their states",
  query: shapes.violationQuery,
  answer: pageOf(shapes.violationCause),
  refusals: ["invalid_input"],
  async handle({ query, caller }, { host: { store } }) {
    const { items, next } = (await store?.violations.list({ ...query, team: caller.team })) ?? NOTHING;
    return { items: items.map(causeOf), next };
  },
});

const setState = endpoint({
  id: "setViolationState",
  method: "PUT",
  path: "/violations/:id/state",
  summary: "Acknowledge, resolve or reopen a cause",
  role: "write",
  params: shapes.violationId,
  body: shapes.violationChange,
  answer: shapes.violationCause,
  async handle({ params: { id }, body, caller }, { host: { store } }) {
    const known = await store?.violations.get(id);
    const changed =
      known &&
      mayUse(caller, known.team) &&
      (await store?.violations.setState(id, body.state, caller.name, body.note));
    if (!changed) throw new Refusal("not_found", "there is no violation with this id");
    return causeOf(changed);
  },
});

export const quality: EndpointGroup = {
  name: "quality",
  endpoints: [check, metrics, reports, breaches, violations, setState],
};
