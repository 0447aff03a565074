const TARGET = /[\s,]*<([^>]*)>/y;
const PARAMETER = /\s*;\s*([^\s=;,]*)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?/y;

/** The target of the first link whose relation is `next`, by RFC 8288. Null if the header cannot be read. */
export function nextLink(header: string): string | null | undefined {
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const sticky = Object.assign(new RegExp(pattern), { lastIndex: at });
    const match = sticky.exec(header);
    if (match) at = sticky.lastIndex;
    return match;
  };
  for (let link = take(TARGET); link; link = take(TARGET)) {
    const parameters = new Map<string, string>();
    for (let found = take(PARAMETER); found; found = take(PARAMETER)) {
      const [, name = "", quoted, bare = ""] = found;
      // Of a parameter that is given twice, the first counts.
      if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), quoted ?? bare);
    }
    const relations = parameters.get("rel")?.toLowerCase().replaceAll("'", "").split(/\s+/) ?? [];
    // With an anchor, it is what follows something else.
    if (relations.includes("next") && !parameters.get("anchor")) return link[1]?.trim();
  }
  return /next/i.test(header.slice(at)) ? null : undefined;
}
