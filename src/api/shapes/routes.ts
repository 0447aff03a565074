import { z } from "zod";
import { count, share, time, word } from "./basics.js";
import { watchedQuality } from "./quality.js";

export const routeName = z.object({ route: word });

export const blockage = z.object({
  place: z.string(),
  source: z.object({
    address: z.string(),
    partition: count.optional(),
    offset: z.string().optional(),
    line: count.optional(),
    column: count.optional(),
  }),
  cause: z.string(),
  since: time,
});

export const routeReport = z.object({
  name: z.string(),
  state: z.enum(["starting", "running", "waiting", "paused", "halted", "stopped"]),
  cause: z.string().optional().describe("Why it waits, is halted, or was paused by a breach."),
  mode: z.enum(["enforce", "observe"]),
  from: z.string().describe("An address, without credentials."),
  to: z.string().nullable(),
  dlq: z.string().nullable(),
  contracts: z
    .array(
      z.object({
        name: z.string(),
        range: z.string(),
        version: z.string().nullable().describe("The one that judges a message which names none."),
        team: z.string().nullable(),
        output: z.literal(true).optional().describe("Set for its `output_contract`."),
      }),
    )
    .describe("What it judges by."),
  messages: z.record(z.string(), count).describe("By outcome, since the process started."),
  blocked: z.array(blockage),
  quality: z.array(watchedQuality).describe("The current window of each contract."),
});
export type RouteReport = z.output<typeof routeReport>;

export const routeList = z.object({ routes: z.array(routeReport) });
export type RouteList = z.output<typeof routeList>;

export const historyPoint = z.object({
  at: time.describe("The end of the stretch."),
  seconds: z.number().describe("Its length."),
  messages: count,
  invalid: count,
  warned: count,
  violationRate: share,
});
export type HistoryPoint = z.output<typeof historyPoint>;

export const historyQuery = z.object({
  step: z
    .enum(["second", "minute"])
    .default("second")
    .describe("Seconds reach back 5 minutes, and minutes 6 hours."),
});

export const routeHistory = z.object({
  maxViolationRate: z.number().nullable().describe("The lowest such threshold among its contracts."),
  points: z.array(historyPoint).describe("Oldest first."),
});
export type RouteHistory = z.output<typeof routeHistory>;

export const resumeQuery = z.object({
  drain: z.enum(["true", "false"]).optional().describe("Let the backlog through without pausing for it."),
});
export const skipQuery = z.object({
  partition: z.coerce.number().int().min(0).optional().describe("Which, if several are blocked."),
  source: word.optional().describe("Which topic's, if the route reads several."),
});
export const skipped = z.object({ skipped: blockage });
