import { z } from "zod";
import { time } from "./basics.js";

export const auditEntry = z.object({
  at: time,
  actor: z.string().describe("A token's name, or the user of a command."),
  action: z.string().describe("Such as `published`, `paused` or `replayed`."),
  contract: z.string().nullable(),
  version: z.string().nullable(),
  route: z.string().nullable(),
  detail: z.string().nullable(),
});
export type AuditEntry = z.output<typeof auditEntry>;
