import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import type { Directory } from "../store/directory.js";
import type { StorePolicy } from "../store/options.js";
import type { Description } from "./jobs.js";

/** How to tell that a contract has it, and what to add if not. */
const REQUIREMENTS: Record<
  StorePolicy["require"][number],
  [has: (contract: Description) => unknown, string]
> = {
  owner: [({ governance }) => governance.owner, "an owner. Add owner: { team: NAME }"],
  contact: [
    ({ governance }) => governance.owner?.contact,
    "a contact. Add owner: { team: NAME, contact: ADDRESS }",
  ],
  domain: [({ governance }) => governance.domain, "a domain. Add domain: NAME"],
  description: [({ governance }) => governance.description?.trim(), "a description. Add description: TEXT"],
  consumers: [({ governance }) => governance.consumers?.length, "its consumers. Add consumers: [NAME]"],
  examples: [({ hasExamples }) => hasExamples, "a valid example. Add examples: { valid: [MESSAGE] }"],
  quality: [({ hasQuality }) => hasQuality, "quality thresholds. Add quality: { max_violation_rate: 0.01 }"],
};

export async function breachesOf(
  policy: StorePolicy,
  contract: Description,
  directory: Directory,
): Promise<Problem[]> {
  const { places, governance, compatibility } = contract;
  const problems: Problem[] = policy.require.flatMap((key) => {
    const [has, advice] = REQUIREMENTS[key];
    const place = key === "contact" ? places.owner : places.name;
    return has(contract) ? [] : { ...place, message: `this store requires ${advice}.` };
  });
  if (!policy.compatibility.includes(compatibility)) {
    const message = `this store requires compatibility to be ${policy.compatibility.join(" or ")}, not ${compatibility}.`;
    problems.push({ ...places.compatibility, message });
  }
  for (const key of policy.listed) {
    const name = key === "owner" ? governance.owner?.team : governance.domain;
    if (name === undefined) continue;
    const { items } = await directory.list(`${key}s`, { limit: Number.POSITIVE_INFINITY });
    const names = items.map((listed) => listed.name);
    if (names.includes(name)) continue;
    const hint = didYouMean(name, names) || ` Add it to ${key}s.yaml, and run weir store seed.`;
    problems.push({ ...places[key], message: `this store lists no ${key} ${JSON.stringify(name)}.${hint}` });
  }
  return problems;
}

/** Only approved definitions may be published, or else a writer could skip the review by sending others. */
export function unapprovedConcepts({ unapproved, places }: Description): Problem[] {
  return unapproved.map(({ concept, isKnown }) => ({
    ...places.version,
    message: isKnown
      ? `${concept} here is not the approved definition. Have the change approved first, or pull the approved one.`
      : `this store has no approved concept ${concept}. Have it approved first.`,
  }));
}

/** For one who is trusted with the store itself. */
export function divergentConcepts({ unapproved, places }: Description): Problem[] {
  return unapproved
    .filter(({ isKnown }) => isKnown)
    .map(({ concept }) => ({
      ...places.version,
      message: `${concept} here is not as the store has it. This version keeps the definition that it came with, and any pii mark of the store's.`,
    }));
}
