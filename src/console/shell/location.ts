import { useEffect, useState } from "preact/hooks";
import { address, type Query } from "../data/address.js";

/** What a page shows. All of it is in the address, so that a link can be shared. */
export interface Location {
  readonly path: readonly string[];
  readonly query: Readonly<Record<string, string | undefined>>;
}

export const link = (path: readonly string[], query?: Query): string => `#/${address(path, query)}`;

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function here(): Location {
  const [, path = "", query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return {
    path: path.split("/").filter(Boolean).map(decoded),
    query: Object.fromEntries([...new URLSearchParams(query)].filter(([, value]) => value !== "")),
  };
}

/** This page, with some parameters changed. */
export function linkWith(changes: Query): string {
  const { path, query } = here();
  return link(path, { ...query, ...changes });
}

/** For a filter, which should not add a step to the Back button. */
export function setQuery(changes: Query): void {
  history.replaceState(null, "", linkWith(changes));
  dispatchEvent(new Event("hashchange"));
}

export function useLocation(): Location {
  const [current, setCurrent] = useState(here);
  useEffect(() => {
    const follow = () => setCurrent(here());
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return current;
}
