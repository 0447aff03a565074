import semver from "semver";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import type { PathSegment } from "../value/path.js";

/** `1`, `1.10` and `v1.10.0` are versions too. Undefined for anything else. */
export function parseVersion(text: string): string | undefined {
  const short = /^v?(\d+)(?:\.(\d+))?$/.exec(text.trim());
  return semver.valid(short ? `${short[1]}.${short[2] ?? 0}.0` : text) ?? undefined;
}

/** A scalar as it was typed, so that `version: 1.10` is not the number 1.1. */
export function writtenAt(document: Document, path: readonly PathSegment[]): string | undefined {
  const value = valueAt(document.value, path);
  if (typeof value === "number") return document.textAt(path) ?? String(value);
  return typeof value === "string" ? value : undefined;
}

export const toName = (text: string): string => text.trim().replace(/[\s@]+/g, "-");

/**
 * What a path says: `orders.json`, `orders/schema.yaml`, `orders/1.2.0.yaml`, `orders/1.2.0/schema.yaml`.
 * `range` is the version as written, since `v1.yaml` may hold any 1.x.
 */
export function identityInPath(uri: string): Record<"name" | "version" | "range", string | undefined> {
  const steps = new URL(uri).pathname.split("/").map(percentDecoded);
  const file = steps.pop()?.replace(/\.(schema|contract)\.\w+$|\.(jsonc?|ya?ml|avsc|proto)$/i, "");
  if (file && file !== "schema" && file !== "contract") steps.push(file);
  const version = parseVersion(steps.at(-1) ?? "");
  return {
    name: toName(steps.at(version ? -2 : -1) ?? "") || undefined,
    version,
    range: version && steps.at(-1),
  };
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
