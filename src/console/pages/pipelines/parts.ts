// What the diagram draws.

import type { Place } from "./yaml/blocks.js";

interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Part {
  readonly place: Place;
  /** Its key at the top, or its step's. */
  readonly kind: string;
  /** False for one that the pipeline could have, and has not. */
  readonly isWritten: boolean;
  readonly details: readonly string[];
  readonly note: string;
  readonly spans: readonly Span[];
}

export interface Drawing {
  readonly parts: readonly Part[];
  readonly onViolation: string;
}

export type Outline =
  Drawing | { readonly fault: Span & { readonly line: number; readonly message: string } };
