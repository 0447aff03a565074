import type { Proposal } from "../../store/semantic/records.js";
import type { Checked, Outcome } from "../../store/semantic/steward.js";
import type { Caller } from "../caller.js";
import { type Endpoint, endpoint } from "../endpoint.js";
import { Refusal, refusalOfProblems } from "../problem.js";
import { ConceptShelf } from "../semantic/concept-shelf.js";
import { differenceOf } from "../semantic/difference.js";
import { barsApproval, barsClosing, barsRejection, barsWithdrawal } from "../semantic/rights.js";
import type { Services } from "../services.js";
import { pageOf, timeOf } from "../shapes/basics.js";
import * as shapes from "../shapes/semantic-proposals.js";

const PATH = "/semantic/proposals";
const CODES = { invalid: "invalid_input", conflict: "conflict", forbidden: "forbidden" } as const;
/** Room for the largest scheme that a store takes, as YAML inside JSON. */
const BODY_BYTES = 4 * 1024 * 1024;

function accepted(outcome: Outcome): Proposal {
  if ("refused" in outcome) throw refusalOfProblems(CODES[outcome.refused], [...outcome.problems]);
  return outcome.proposal;
}

function summaryOf({ proposedAt, decision, ...proposal }: Proposal): shapes.ProposalSummary {
  const { number, state, reason, proposedBy, schemes, counts } = proposal;
  return {
    ...{ number, state, reason, proposedBy, proposedAt: timeOf(proposedAt), schemes, counts },
    decision: decision ? { by: decision.by, at: timeOf(decision.at), note: decision.note ?? null } : null,
  };
}

function reviewOf({ edits, problems, warnings, impact, stale }: Checked): shapes.Review {
  const isKnown = !stale && (problems.length === 0 || impact.concepts.length > 0);
  return { difference: edits.map(differenceOf), problems, warnings, impact: isKnown ? impact : null };
}

const allowsOwn = ({ host }: Services): boolean => host.current().config.store?.policy.own_approval ?? false;

function detailOf(proposal: Proposal, checked: Checked, caller: Caller, services: Services) {
  const closed = barsClosing(caller, proposal);
  return {
    ...summaryOf(proposal),
    ...reviewOf(checked),
    cannotApprove: closed ?? barsApproval(caller, proposal, checked.owners, allowsOwn(services)) ?? null,
    cannotReject: closed ?? barsRejection(caller, proposal, checked.owners) ?? null,
    cannotWithdraw: closed ?? barsWithdrawal(caller, proposal) ?? null,
  };
}

async function numbered(number: number, { host }: Services): Promise<Proposal> {
  const found = await host.store?.semantic.proposal(number);
  if (found) return found;
  throw new Refusal("not_found", `there is no proposal ${number}`);
}

const list = endpoint({
  id: "listProposals",
  method: "GET",
  path: PATH,
  summary: "The proposals to change concepts, newest first",
  role: "read",
  query: shapes.proposalQuery,
  answer: pageOf(shapes.proposalSummary),
  refusals: ["invalid_input"],
  async handle({ query: { state, scheme, ...paging } }, { host }) {
    const where = (each: Proposal): boolean =>
      (state ?? each.state) === each.state && (scheme === undefined || each.schemes.includes(scheme));
    const page = await host.store?.semantic.proposals({ ...paging, where });
    return { items: page?.items.map(summaryOf) ?? [], next: page?.next ?? null };
  },
});

const check = endpoint({
  id: "checkProposal",
  method: "POST",
  path: `${PATH}/check`,
  summary:
    "The difference that changes would make, what they would touch, and what is wrong. Nothing is stored",
  role: "read",
  body: shapes.checkRequest,
  bodyBytes: BODY_BYTES,
  answer: shapes.review,
  refusals: ["read_only", "too_costly"],
  handle: async ({ body, caller, signal }, services) =>
    reviewOf(await services.part(ConceptShelf).steward(signal).check(body.changes, caller)),
});

const propose = endpoint({
  id: "propose",
  method: "POST",
  path: PATH,
  summary: "Propose changes to schemes, concepts and relationships. None binds until it is approved",
  role: "write",
  body: shapes.proposalRequest,
  bodyBytes: BODY_BYTES,
  answer: shapes.proposalDetail,
  refusals: ["conflict", "invalid_input"],
  async handle({ body, caller, signal }, services) {
    const steward = services.part(ConceptShelf).steward(signal);
    const checked = await steward.check(body.changes, caller);
    return detailOf(accepted(await steward.propose(checked, body.reason, caller)), checked, caller, services);
  },
});

const get = endpoint({
  id: "getProposal",
  method: "GET",
  path: `${PATH}/:number`,
  summary: "One proposal with its difference and, while it is open, what it would touch now",
  role: "read",
  params: shapes.proposalNumber,
  answer: shapes.proposalDetail,
  refusals: ["too_costly"],
  async handle({ params: { number }, caller, signal }, services) {
    const proposal = await numbered(number, services);
    const concepts = services.part(ConceptShelf);
    if (proposal.state === "open")
      return detailOf(proposal, await concepts.steward(signal).recheck(number, caller), caller, services);
    const closed = barsClosing(caller, proposal) ?? null;
    return {
      ...summaryOf(proposal),
      difference: (await concepts.vocabulary().edits(number)).map(differenceOf),
      ...{ problems: [], warnings: [], impact: null },
      ...{ cannotApprove: closed, cannotReject: closed, cannotWithdraw: closed },
    };
  },
});

const deciding = {
  method: "POST",
  role: "write",
  params: shapes.proposalNumber,
  body: shapes.decision,
  answer: shapes.proposalSummary,
  refusals: ["conflict", "too_costly"],
} as const;

const approve = endpoint({
  ...deciding,
  id: "approveProposal",
  path: `${PATH}/:number/approve`,
  summary: "Check a proposal again, and put all of it into effect",
  async handle({ params: { number }, body, caller, signal }, services) {
    const proposal = await numbered(number, services);
    const barred = ({ owners }: Checked) => barsApproval(caller, proposal, owners, allowsOwn(services));
    const steward = services.part(ConceptShelf).steward(signal);
    return summaryOf(accepted(await steward.approve(number, caller, body?.note, barred)));
  },
});

const closing = (verb: "reject" | "withdraw", summary: string): Endpoint =>
  endpoint({
    ...deciding,
    id: `${verb}Proposal`,
    path: `${PATH}/:number/${verb}`,
    summary,
    async handle({ params: { number }, body, caller, signal }, services) {
      const proposal = await numbered(number, services);
      const concepts = services.part(ConceptShelf);
      const why = async () => {
        if (verb === "withdraw") return barsWithdrawal(caller, proposal);
        if (caller.team === undefined) return undefined;
        return barsRejection(
          caller,
          proposal,
          (await concepts.steward(signal).recheck(number, caller)).owners,
        );
      };
      const barred = proposal.state === "open" ? await why() : undefined;
      if (barred !== undefined) throw new Refusal("forbidden", barred);
      const state = verb === "reject" ? "rejected" : "withdrawn";
      const closed = await concepts.vocabulary().close(number, state, caller, body?.note);
      if (closed) return summaryOf(closed);
      throw new Refusal("conflict", barsClosing(caller, await numbered(number, services)) as string);
    },
  });

export const proposalEndpoints: readonly Endpoint[] = [
  ...[list, check, propose, get, approve],
  closing("reject", "Turn a proposal down"),
  closing("withdraw", "Take back a proposal of your own"),
];
