// Where a parameter may stand, and how it is written there so that it stays text. A parameter may come from
// anyone who can start a run, so a place that is not listed here takes none.

import type { Path } from "../checker.js";

/** Gives the value as it is written in its place, or what it must be instead. */
export type Slot = (value: string) => string | { readonly must: string };

const BINDINGS: Readonly<Record<string, string>> = {
  query: "Write :NAME, which binds it",
  sql: "Write :NAME, which binds it",
  cel: "Write params.NAME",
  function: "The function gets it as params.NAME in its second argument",
};
const PLACES =
  "It can fill a path, a key, a URL after its host, a topic or queue, start, incremental.start, " +
  "a request's query, headers or body, and a constant in add or default";

const asText: Slot = (value) => value;
const asName: Slot = (value) =>
  /^\w[\w.-]*$/.test(value) ? value : { must: "be letters, digits, dots, dashes and underscores" };

/** An address is trimmed, `-` is a standard stream, and `C:` is a drive. */
const asPath: Slot = (value) => {
  if (/[*?[\]{}()!|,\\]/.test(value)) return { must: "not hold any of * ? [ ] { } ( ) ! | , \\" };
  const leaves = value.split("/").some((part) => /^[.\s]*$|^\s|\s$|^[a-z]:/i.test(part)) || value === "-";
  return leaves ? { must: "name something inside its folder" } : value;
};

/** A URL's parser takes dots for steps in the path, also when they are percent-encoded. */
const inUrlPath: Slot = (value) =>
  /^\.{0,2}$/.test(value) ? { must: "name something inside its URL's path" } : encodeURIComponent(value);

/** The slot at `path` in a pipeline, after the text `before`; or why there is none, as a sentence on NAME. */
export function slotAt(path: Path, before: string): Slot | string {
  const [top, key, inner, , form] = path;
  const last = String(path.findLast((segment) => typeof segment === "string"));
  if (top === "start") return asText;
  if (top === "transforms" && (inner === "add" || inner === "default") && form !== "sql" && form !== "cel")
    return asText;
  if (top === "from" || top === "to" || top === "dlq") {
    if (key === undefined || key === "address") return inAddress(before.trimStart());
    if (key === "incremental" && inner === "start") return asText;
    if (key === "query" && inner !== undefined) return asText;
    if (key === "headers" && inner !== undefined && !/^(host|:authority)$/i.test(String(inner)))
      return asText;
    if (key === "body" && inner !== undefined && last !== "query") return asText;
    if (key === "body")
      return "the parameter NAME could change what this text means. Make it a value of its own in a mapping";
  }
  const how = Object.hasOwn(BINDINGS, last) ? BINDINGS[last] : PLACES;
  return `the parameter NAME cannot be filled into ${last}. ${how}`;
}

function inAddress(before: string): Slot | string {
  const scheme = /^([a-z][\w+-]*):/.exec(before)?.[1];
  const hasPassedHost = /^\w+:\/\/[^/?#\\]+[/?]/.test(before);
  if (scheme === "file") return asPath;
  if (scheme === "s3") return hasPassedHost ? asPath : "the parameter NAME cannot choose a bucket";
  if (scheme === "http" || scheme === "https") {
    if (!hasPassedHost) return "the parameter NAME cannot choose a host. Put a / before it";
    return before.includes("?") ? encodeURIComponent : inUrlPath;
  }
  if (scheme === "kafka" || scheme?.startsWith("rabbitmq")) return asName;
  if (scheme === undefined)
    return "the parameter NAME cannot choose a system. Write its scheme first, as in file:${NAME}";
  return "the parameter NAME cannot choose a table. In a query, :NAME binds it";
}
