import { isJsonObject } from "../../../value/json-value.js";
import type { Endpoint } from "../../transport.js";
import type { SourceOptions } from "./options.js";

/** Narrow, since a `project_key` or a plain `token` may pick the records, and a mark must not outlive that. */
const CREDENTIAL =
  /(^|[-_.])((api|access|auth|private|secret|security|session|subscription)[-_]?(key|token)|authorization|cookie|password|secret|signature)$/i;

export const isCredentialName = (name: string): boolean => CREDENTIAL.test(name);

/** In a header, a name that ends so is a credential too. */
const isCredentialHeader = (name: string): boolean =>
  isCredentialName(name) || /(^|-)(token|auth)$/i.test(name);

/** What decides which records are read, and what a mark means. Parameters are already part of these values. */
export function identityOf({ scheme, target, options }: Endpoint<SourceOptions>): unknown {
  const url = new URL(`${scheme}:${target}`);
  const { auth, incremental, records } = options;
  const query = [...url.searchParams, ...Object.entries(options.query)]
    .filter(([name]) => !isCredentialName(name))
    .flatMap(([name, value]) => [value].flat().map((each) => JSON.stringify([name, String(each)])));
  const headers = Object.entries(options.headers)
    .filter(([name]) => !isCredentialHeader(name))
    .map(([name, value]) => `${name.toLowerCase()}: ${value}`);
  const { username, password } = auth?.type === "basic" ? auth : url;
  return {
    // The printable address may hide a part of it, which could pick the records.
    path: url.pathname,
    query: query.sort(),
    headers: headers.sort(),
    body: withoutCredentials(options.body),
    records: records?.replace(/\?$/, ""),
    // Another account sees other records. A user with no password is itself a key.
    account: password ? username : auth?.client_id,
    scope: auth?.scope,
    field: incremental?.field,
    param: incremental?.param,
    template: incremental?.template,
    start: incremental?.start?.toString(),
  };
}

function withoutCredentials(value: unknown): unknown {
  if (!isJsonObject(value)) return value;
  const kept = Object.entries(value).filter(([name]) => !isCredentialName(name));
  return Object.fromEntries(kept.map(([name, member]) => [name, withoutCredentials(member)]));
}
