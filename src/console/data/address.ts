export type Query = Readonly<Record<string, string | number | null | undefined>>;

/** A path and its query. Every name is escaped, and an empty parameter is left out. */
export function address(segments: readonly string[], query: Query = {}): string {
  const given = Object.entries(query).flatMap(([key, value]) =>
    value === undefined || value === null || value === "" ? [] : [[key, String(value)]],
  );
  // The query's encoder, unlike encodeURIComponent, does not throw at half a surrogate pair.
  const escaped = (name: string) => `${new URLSearchParams({ "": name })}`.slice(1).replaceAll("+", "%20");
  return segments.map(escaped).join("/") + (given.length > 0 ? `?${new URLSearchParams(given)}` : "");
}
