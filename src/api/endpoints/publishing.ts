import semver from "semver";
import type { Accepted, RefusalReason, Verdict } from "../../publishing/verdict.js";
import { BUNDLE_LIMITS } from "../../store/bundle.js";
import { mayUse, requireWriter } from "../caller.js";
import { type Call, type EndpointGroup, endpoint } from "../endpoint.js";
import { type ProblemCode, Refusal, refusalOf, refusalOfProblems } from "../problem.js";
import { schemesFor } from "../semantic/known-schemes.js";
import type { Services } from "../services.js";
import type { SourceProblem } from "../shapes/basics.js";
import * as shapes from "../shapes/contracts.js";
import { bundleOfDraft } from "../shelf.js";

const CODES: Readonly<Record<RefusalReason, ProblemCode>> = {
  invalid: "invalid_contract",
  policy: "against_policy",
  incompatible: "incompatible",
  exists: "conflict",
  conflict: "conflict",
  forbidden: "forbidden",
  not_found: "not_found",
};

function accepted(verdict: Verdict): Accepted {
  if (verdict.outcome === "refused") throw refusalOfProblems(CODES[verdict.reason], [...verdict.problems]);
  return verdict;
}

type Submitted = Pick<Call<unknown, unknown, shapes.PublishRequest>, "body" | "caller" | "signal">;

async function submit(
  { body, caller, signal }: Submitted,
  services: Services,
  dryRun: boolean,
): Promise<Accepted> {
  const publisher = await services.publisher(signal, body.notify);
  requireWriter(caller);
  const submission = {
    bundle: { ...bundleOfDraft(body), pointer: body.pointer },
    name: body.name,
    standing: body.standing,
  };
  if (caller.team !== undefined) {
    // The publisher guards what is in the store. A contract that only the routes have loaded has an owner too.
    const { name } = accepted(await publisher.publish(submission, caller, { dryRun: true }));
    const known = await services.shelf.find(name);
    if (known && !mayUse(caller, known.governance.owner?.team))
      throw new Refusal(
        "forbidden",
        `${caller.name} may change only contracts whose owner is the team ${caller.team}.`,
      );
  }
  return accepted(await publisher.publish(submission, caller, { dryRun }));
}

async function whyNot(call: Submitted, services: Services): Promise<SourceProblem[]> {
  try {
    await submit(call, services, true);
    return [];
  } catch (error) {
    const refusal = refusalOf(error);
    if (!refusal) throw error;
    return refusal.problems ?? [{ message: refusal.message }];
  }
}

/** Against the highest version that is not above the draft's, so that an edit shows before its number is raised. */
async function differenceFromKnown(
  { name, version }: shapes.Outline,
  { body, caller, signal }: Submitted,
  { shelf, workshop }: Services,
) {
  const known = await shelf.find(name);
  const before = known?.versions.find((each) => semver.lte(each.version, version));
  if (!known || !before || !mayUse(caller, known.governance.owner?.team)) return null;
  const older = (await shelf.open(known, before.version)).handed;
  const newer = await shelf.draft(bundleOfDraft(body));
  return workshop.run("diff", { older, newer, exact: false }, signal);
}

const parse = endpoint({
  id: "parseContract",
  method: "POST",
  path: "/contracts/parse",
  summary: "Check a contract's text, and what publishing it would meet. Nothing is stored",
  role: "read",
  body: shapes.draft,
  answer: shapes.parsed,
  refusals: ["too_costly"],
  async handle(call, services) {
    const draft = await services.shelf.draft(bundleOfDraft(call.body));
    const checked = await services.workshop.run("check", draft, call.signal);
    const valid = checked.problems.length === 0;
    return {
      ...{ valid, ...checked },
      refusals: valid ? await whyNot(call, services) : [],
      diff: checked.contract && (await differenceFromKnown(checked.contract, call, services)),
    };
  },
});

const build = endpoint({
  id: "buildContract",
  method: "POST",
  path: "/contracts/build",
  summary: "Make one contract's text of a schema, coercions, validations, rules and governance",
  role: "read",
  body: shapes.buildRequest,
  answer: shapes.built,
  refusals: ["invalid_contract"],
  handle: async ({ bodyText, signal }, { workshop, host }) =>
    workshop.run("build", { bodyText, schemes: await schemesFor([bodyText], host) }, signal),
});

const publish = endpoint({
  id: "publishContract",
  method: "POST",
  path: "/contracts",
  summary: "Publish a version, if it is compatible and meets the store's policy",
  role: "write",
  body: shapes.publishRequest,
  // The largest contract that a store takes, escaped as JSON.
  bodyBytes: 2 * BUNDLE_LIMITS.bytes,
  answer: shapes.published,
  refusals: ["conflict", "invalid_contract"],
  async handle(call, services) {
    const { dryRun = false } = call.body;
    const { outcome, warnings, sunset = null, ...contract } = await submit(call, services, dryRun);
    if (outcome !== "unchanged" && !dryRun) await services.host.contractsChanged();
    return {
      outcome,
      created: outcome === "published",
      contract: { ...contract, sunset },
      warnings: [...warnings],
    };
  },
});

const setStatus = endpoint({
  id: "setVersionStatus",
  method: "PUT",
  path: "/contracts/:name/versions/:version/status",
  summary: "Activate, deprecate or retire a version",
  role: "write",
  params: shapes.versionName,
  body: shapes.statusChange,
  answer: shapes.versionSummary,
  refusals: ["conflict", "invalid_contract"],
  async handle({ params: { name, version }, body, caller, signal }, services) {
    const publisher = await services.publisher(signal, body.notify);
    const { shelf, host } = services;
    await shelf.named(name, caller);
    const { outcome } = accepted(await publisher.setStatus(name, version, body, caller));
    if (outcome !== "unchanged") await host.contractsChanged();
    return (await shelf.open(await shelf.named(name, caller), version)).summary;
  },
});

export const publishing: EndpointGroup = {
  name: "publishing",
  endpoints: [parse, build, publish, setStatus],
};
