import { percentDecoded } from "./identity.js";

/** The keys in a URI fragment such as `/components/schemas/Order`. */
export function pointerSegments(pointer: string): string[] {
  const steps = percentDecoded(pointer).split("/").slice(1);
  return steps.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function toPointer(segments: readonly string[]): string {
  const escaped = segments.map((segment) => segment.replaceAll("~", "~0").replaceAll("/", "~1"));
  return escaped.map((step) => `/${encodeURI(step).replaceAll("#", "%23")}`).join("");
}
