import { z } from "zod";

export const session = z.object({
  name: z.string().describe("The token's name; `local` for a caller on loopback who needs none."),
  role: z.enum(["read", "write"]),
  team: z.string().nullable().describe("The one team whose contracts, routes and dead letters it may use."),
  can: z.object({ publish: z.boolean(), steer: z.boolean(), replay: z.boolean() }),
  cannotPublish: z.string().nullable().describe("Why publishing and status changes are off, if they are."),
  server: z.object({
    version: z.string(),
    routes: z.number().describe("How many routes the caller can see. `weir serve` has none."),
    keepsHistory: z
      .boolean()
      .describe("Whether it has a store. Without one, there are no past reports, breaches or violations."),
  }),
});
export type Session = z.output<typeof session>;
