import type { z } from "zod";
import type { Origin } from "../../../document/assembled-document.js";
import { checkShape } from "../../../document/check-shape.js";
import type { Document } from "../../../document/document.js";
import { valueAt } from "../../../document/value-at.js";
import type { Problem } from "../../../errors/load-error.js";
import type { PathSegment } from "../../../value/path.js";
import type { Field } from "./field.js";

export type Path = readonly PathSegment[];
export type Json = Record<string, unknown>;

/** A rule that stands for something in the ODCS contract. */
export interface DraftRule {
  readonly path: Path;
  /** What it stands for, as the subject of a sentence. */
  readonly subject: string;
  readonly rule: Json & { readonly name: string; readonly sql?: string };
  /** Written in Weir's own terms, so a fault in it refuses the contract. */
  readonly isNative?: boolean;
}

/** A promise that some fields do not repeat. */
export interface DraftKey {
  readonly path: Path;
  readonly subject: string;
  readonly fields: readonly Field[];
  readonly share: number;
}

/** Gathers what one schema object gives, while it is read. */
export class Draft {
  readonly document: Document;
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly origins: Origin[] = [];
  /** Every property, at any depth. */
  readonly fields: Field[] = [];
  readonly rules: DraftRule[] = [];
  readonly keys: DraftKey[] = [];

  constructor(document: Document) {
    this.document = document;
  }

  /** Undefined if what stands at `path` has another form, which is then among the problems. */
  read<T>(form: z.ZodType<T>, path: Path): T | undefined {
    const checked = checkShape(form, valueAt(this.document.value, path) ?? {}, this.document, path);
    if (checked.ok) return checked.value;
    this.problems.push(...checked.problems);
    return undefined;
  }

  refuse(path: Path, message: string): void {
    this.problems.push(this.document.problemAt(path, message));
  }

  warn(path: Path, message: string): void {
    this.warnings.push(this.document.problemAt(path, message));
  }

  notEnforced(path: Path, subject: string, cause: string): void {
    this.warn(path, `${subject} is not enforced: ${cause}${/[.?]$/.test(cause) ? "" : "."}`);
  }

  /** A problem at `at` in the translated contract is to be shown at `path`. */
  trace(at: Path, path: Path): void {
    this.origins.push({ at, document: this.document, path });
  }
}

/** Without the keys that have no value. */
export const given = (keys: Json): Json =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined && value !== null));
