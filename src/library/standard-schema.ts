import { type PathSegment, ROOT_PATH } from "../value/path.js";
import type { CheckResult } from "./result.js";

type StandardResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly PathSegment[] }[] };

/** Version 1 of Standard Schema (standardschema.dev), by which frameworks take any library's schemas. */
export interface StandardProperties<T> {
  readonly version: 1;
  readonly vendor: "weir";
  readonly validate: (value: unknown) => StandardResult<T>;
  /** For the type checker only. */
  readonly types?: { readonly input: unknown; readonly output: T };
}

export function standardProperties<T>(check: (value: unknown) => CheckResult<T>): StandardProperties<T> {
  return {
    version: 1,
    vendor: "weir",
    validate(value) {
      const result = check(value);
      if (result.valid) return { value: result.value };
      return { issues: result.errors.map(({ message, path }) => ({ message, path: segmentsOf(path) })) };
    },
  };
}

const SEGMENT = /\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\]|([^.[]+)/g;

/** The reverse of `formatPath`. */
export function segmentsOf(path: string): PathSegment[] {
  if (path === ROOT_PATH) return [];
  return [...path.matchAll(SEGMENT)].map(
    ([, index, quoted, bare]) => bare ?? (quoted ? JSON.parse(quoted) : Number(index)),
  );
}
