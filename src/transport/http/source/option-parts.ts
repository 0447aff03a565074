import { z } from "zod";

export const text = z.string().min(1, "must not be empty");

/**
 * Any other number is taken as it was typed, since `version: 1.10` must not be sent as 1.1. Text comes last, because
 * the configuration's checker retypes a value for each branch in turn.
 */
export const scalar = z.union([z.int(), z.boolean(), z.string()]);

export const carrier = z.enum(["query", "body"]).optional();

export const refuser =
  (context: z.RefinementCtx) =>
  (message: string, ...path: string[]): void =>
    context.addIssue({ code: "custom", path, message });

/** The keys that are given although the chosen kind has no use for them. */
export function unusedKeys(options: object, used: readonly string[]): string[] {
  return Object.entries(options).flatMap(([key, value]) =>
    value === undefined || used.includes(key) ? [] : [key],
  );
}
