// Who may decide on a proposal. Each gives the reason why a caller may not, or undefined.

import type { Proposal } from "../../store/semantic/records.js";
import { type Caller, LOCAL } from "../caller.js";

/** The teams that answer for what a proposal changes; undefined for one that no longer applies. */
type Owners = Proposal["owners"] | undefined;

export function barsClosing({ name, role }: Caller, { number, state }: Proposal): string | undefined {
  if (state !== "open") return `proposal ${number} is ${state} already`;
  return role === "write" ? undefined : `the token ${name} may only read`;
}

export function barsWithdrawal({ name }: Caller, { proposedBy }: Proposal): string | undefined {
  return name === proposedBy ? undefined : `only its author, ${proposedBy}, may withdraw it`;
}

export function barsRejection({ name, team }: Caller, proposal: Proposal, now: Owners): string | undefined {
  if (team === undefined || (now ?? proposal.owners).every((owner) => owner === team)) return undefined;
  return `${name} may decide only on concepts and schemes whose owner is the team ${team}`;
}

export function barsApproval(
  caller: Caller,
  proposal: Proposal,
  owners: Owners,
  ownApproval: boolean,
): string | undefined {
  // Where there are no tokens, there is nobody else.
  if (caller.name === proposal.proposedBy && !ownApproval && caller !== LOCAL)
    return `${caller.name} proposed this, so someone else must approve it, unless store.policy.own_approval is true`;
  return barsRejection(caller, proposal, owners);
}
