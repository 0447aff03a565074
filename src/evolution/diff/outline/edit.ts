import { childPath, ROOT_PATH } from "../../../value/path.js";

/** Something that the newer version writes differently, whether or not it breaks anything. */
export interface Edit {
  /** As `items[].sku`. */
  readonly path: string;
  /** The codes of the violations that it can cause. */
  readonly codes: readonly string[];
  readonly text: string;
  readonly rule?: string;
  /** The fields that it concerns, if `path` does not say. */
  readonly touches?: readonly string[];
}

/** It can cause a violation of any code, at its path or below. */
export const ANY_CODE = "*";

export const itemPath = (parent: string): string => `${parent === ROOT_PATH ? "" : parent}[]`;
export const anyKeyPath = (parent: string): string => (parent === ROOT_PATH ? "*" : `${parent}.*`);

export const labelOf = (steps: readonly (string | number)[]): string =>
  steps.reduce<string>(
    (path, step) => (typeof step === "number" ? itemPath(path) : childPath(path, step)),
    ROOT_PATH,
  );

/** Undefined when nothing changed. */
export function changed(
  name: string,
  before: string | undefined,
  after: string | undefined,
): string | undefined {
  if (before === after) return undefined;
  if (before === undefined) return `${name} ${after} added`;
  return after === undefined ? `${name} ${before} removed` : `${name} changed from ${before} to ${after}`;
}
