/** Stands in as the base of a schema that has none, so that relative names still resolve. */
const NO_BASE = "weir-schema:/";

export interface Address {
  /** Absolute, and without a fragment. */
  readonly resource: string;
  /** Percent-decoded, and without the `#`. */
  readonly fragment: string;
}

/** Undefined when `reference` is no URI, or cannot be joined to the base. */
export function resolveUri(reference: string, base = NO_BASE): Address | undefined {
  const hash = reference.indexOf("#");
  const before = hash < 0 ? reference : reference.slice(0, hash);
  if (before !== "" && !URL.canParse(before, base)) return undefined;
  const resource = before === "" ? base : new URL(before, base).href;
  return { resource, fragment: hash < 0 ? "" : percentDecode(reference.slice(hash + 1)) };
}

/** The form under which a document is filed. */
export function documentKey(uri: string): string {
  return resolveUri(uri)?.resource ?? uri;
}

/** A resolved URI as its author would write it. */
export function displayUri(resource: string): string {
  return resource.startsWith(NO_BASE) ? resource.slice(NO_BASE.length) : resource;
}

export function pointerSegments(pointer: string): string[] {
  const [, ...segments] = pointer.split("/");
  return segments.map((segment) => segment.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A bare "%" in a definition's name is meant as itself.
    return text;
  }
}
