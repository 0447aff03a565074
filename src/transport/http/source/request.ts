import { isJsonObject } from "../../../value/json-value.js";
import { stringifyJson } from "../../../value/stringify.js";
import { percentEncoded } from "../percent.js";
import { carrierOf, type SourceOptions } from "./options.js";
import { keysOf } from "./path.js";

export interface Request {
  readonly url: URL;
  readonly method: "GET" | "POST";
  readonly body: Buffer | undefined;
}

export interface Param {
  readonly name: string;
  /** Text, or a number in any of its forms. */
  readonly value: unknown;
  readonly in: "query" | "body" | undefined;
}

export function requestFor(address: URL, options: SourceOptions, params: readonly Param[]): Request {
  const query = new Map<string, unknown>(Object.entries(options.query));
  let body: unknown = options.body;
  for (const { name, value, in: given } of params) {
    if (carrierOf(options, given) === "query") query.set(name, value);
    else body = withMember(body, keysOf(name) ?? [name], value);
  }
  return {
    url: withQuery(address, query),
    method: options.method ?? (options.body ? "POST" : "GET"),
    body: options.body && Buffer.from(stringifyJson(body)),
  };
}

/** Sets these parameters, and leaves the others as they were written: a signature may cover their spelling. */
export function withQuery(url: URL, params: ReadonlyMap<string, unknown>): URL {
  const encoded = (value: unknown): string => percentEncoded(Buffer.from(String(value)));
  const isKept = (pair: string): boolean =>
    [...new URLSearchParams(pair).keys()].some((name) => !params.has(name));
  const added = [...params].flatMap(([name, value]) =>
    [value].flat().map((each) => `${encoded(name)}=${encoded(each)}`),
  );
  const search = [...url.search.slice(1).split("&").filter(isKept), ...added].join("&");
  // Node would turn a user in the URL into a header, wherever the URL leads.
  return Object.assign(new URL(url), { search, username: "", password: "", hash: "" });
}

function withMember(parent: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const members = isJsonObject(parent) ? parent : {};
  return {
    ...members,
    [key]: withMember(Object.hasOwn(members, key) ? members[key] : undefined, rest, value),
  };
}
