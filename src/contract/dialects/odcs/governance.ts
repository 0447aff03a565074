import { quote } from "../../../value/text.js";
import type { Status } from "../../format/contract-file.js";
import type { Draft, Json } from "./draft.js";
import type { OdcsFile, SchemaObject } from "./format.js";

/** ODCS suggests five statuses, and allows any word. */
export const STATUS_WORDS: Readonly<Record<Status, readonly string[]>> = {
  draft: ["proposed", "draft", "development", "in development"],
  active: ["active", "production", "current"],
  deprecated: ["deprecated"],
  retired: ["retired", "archived", "inactive"],
};

/** What an ODCS contract says for people, as keys of Weir's format. */
export function readGovernance(file: OdcsFile, object: SchemaObject | undefined, draft: Draft): Json {
  const { name, members } = Array.isArray(file.team)
    ? { name: undefined, members: file.team }
    : (file.team ?? {});
  const present = (members ?? []).filter(({ dateOut }) => !dateOut);
  const owner = present.find(({ role }) => /\bowner\b/i.test(role ?? ""));
  const team = name || owner?.name || owner?.username;
  const [support] = file.support ?? [];
  const contact = support?.url?.replace(/^mailto:/, "") || support?.channel;
  const purpose = typeof file.description === "string" ? file.description : file.description?.purpose;
  return {
    status: statusOf(file, draft),
    description: object?.description || purpose,
    owner: team ? { team, ...(contact && { contact }) } : undefined,
    stewards: listed(present.map((member) => member.name || member.username)),
    domain: file.domain || undefined,
    tags: listed([...(file.tags ?? []), ...(object?.tags ?? [])]),
    documentation: listed((file.authoritativeDefinitions ?? []).map(({ url }) => url)),
  };
}

function listed(items: readonly unknown[]): unknown[] | undefined {
  const distinct = [...new Set(items.filter(Boolean))];
  return distinct.length > 0 ? distinct : undefined;
}

function statusOf({ status }: OdcsFile, draft: Draft): string {
  const word = (status ?? "active").trim().toLowerCase();
  const found = Object.entries(STATUS_WORDS).find(([, words]) => words.includes(word));
  if (found) return found[0];
  draft.warn(
    ["status"],
    `the status ${quote(word)} is read as draft. Routes use active and deprecated versions.`,
  );
  return "draft";
}
