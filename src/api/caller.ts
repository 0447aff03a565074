import { Refusal } from "./problem.js";

/** Who is asking. */
export interface Caller {
  readonly name: string;
  readonly role: "read" | "write";
  /** The one team whose contracts it may use, with their routes and dead letters. */
  readonly team?: string | undefined;
}

/** A caller on loopback, of a Weir that has no tokens. */
export const LOCAL: Caller = { name: "local", role: "write" };

export const mayUse = (caller: Caller, team: string | null | undefined): boolean =>
  caller.team === undefined || caller.team === team;

export function requireWriter({ name, role }: Caller): void {
  if (role !== "write") throw new Refusal("forbidden", `the token ${name} may only read`);
}
