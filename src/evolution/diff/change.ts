import type { Edit } from "./outline/edit.js";
import type { Side } from "./version.js";

export const MODES = ["backward", "forward", "full"] as const;
export type Mode = (typeof MODES)[number];

/** Whose messages the other version must accept. */
export const WRITERS: Readonly<Record<Mode, readonly Side[]>> = {
  backward: ["older"],
  forward: ["newer"],
  full: ["older", "newer"],
};

/** What becomes of the messages that are written under one version. */
export interface Effect {
  readonly writer: Side;
  /** `tolerated`: the wire format can read the message, though the contract rejects it as it was written. */
  readonly verdict: "breaks" | "may break" | "tolerated";
  readonly reason: string;
  /** Boxed, since null can be a message. */
  readonly witness?: { readonly value: unknown } | undefined;
}

export interface Change {
  readonly path: string;
  /** Undefined when no one edit explains the effect. */
  readonly edit: Edit | undefined;
  readonly effect: Effect | undefined;
}

export const isBreaking = ({ effect }: Change): boolean =>
  effect !== undefined && effect.verdict !== "tolerated";

/** A change as the library and `--json` give it. */
export interface ContractChange {
  /** As `items[].sku`; `$` for the whole contract. */
  readonly path: string;
  readonly message: string;
  readonly breaking: boolean;
  /** A message that one version accepts and the other rejects. Absent if none was found. */
  readonly witness?: unknown;
}

const NAMES: Readonly<Record<Side, string>> = { older: "the older version", newer: "the newer version" };

/** `names` are what to call the versions. */
export function effectText({ writer, verdict, reason, witness }: Effect, names = NAMES): string {
  const [written, read] = writer === "older" ? [names.older, names.newer] : [names.newer, names.older];
  if (verdict === "may break") return `may break: ${reason}, so ${read} may reject what ${written} accepts`;
  if (verdict === "tolerated")
    return `the bytes can be read, but a route that holds them to ${read} rejects some: ${reason}`;
  return witness
    ? `${read} rejects a message that ${written} accepts: ${reason}`
    : `${read} cannot take all that ${written} allows: ${reason}`;
}

export function toContractChange(change: Change): ContractChange {
  const { path, edit, effect } = change;
  const message = [edit?.text, effect && effectText(effect)].filter(Boolean).join("; ");
  return {
    path,
    message,
    breaking: isBreaking(change),
    ...(effect?.witness && { witness: effect.witness.value }),
  };
}
