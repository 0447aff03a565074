import { z } from "zod";
import { ALERT_SEVERITIES } from "../contract/format/quality.js";

const ADDRESS = "must be an http or https address without a user or password";
const address = z.string().refine((text) => {
  if (!URL.canParse(text)) return false;
  const { protocol, username, password } = new URL(text);
  return /^https?:$/.test(protocol) && username + password === "";
}, ADDRESS);

const names = z.array(z.string().min(1)).min(1);

const common = {
  name: z.string().min(1).optional().describe("Names the channel in logs and metrics. Its type by default."),
  routes: names.optional().describe("Only breaches on these routes."),
  teams: names.optional().describe("Only contracts with one of these as `owner.team`."),
  severities: z
    .array(z.enum(ALERT_SEVERITIES))
    .min(1)
    .optional()
    .describe("Only contracts of these severities."),
};

const slack = z.strictObject({
  type: z.literal("slack").describe("A Slack incoming webhook."),
  url: address.describe("The webhook's address, which is a secret."),
  ...common,
});

const pagerduty = z.strictObject({
  type: z.literal("pagerduty").describe("PagerDuty's Events API v2."),
  routing_key: z.string().min(1).describe("The integration key of a service."),
  url: address.default("https://events.pagerduty.com/v2/enqueue").describe("Where events are sent."),
  ...common,
});

const webhook = z.strictObject({
  type: z.literal("webhook").describe("The notice as JSON, in a POST."),
  url: address.describe("Where it is sent."),
  headers: z
    .record(
      z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, "must be the name of a header"),
      z.string().regex(/^[\t\x20-\x7e]*$/, "must be one line of ASCII text"),
    )
    .default({})
    .describe("Headers to send, such as `Authorization`."),
  ...common,
});

export const channelOptions = z.discriminatedUnion("type", [slack, pagerduty, webhook], {
  error: "must be slack, pagerduty or webhook",
});
export type ChannelOptions = z.output<typeof channelOptions>;

const aboutContracts = {
  teams: common.teams,
  contracts: names.optional().describe("Only these contracts."),
  consumers: names
    .optional()
    .describe("Only contracts that list one of these as a consumer, by name or team."),
};
const notAboutContracts = { routes: true, severities: true } as const;

/** A channel for new versions and changes of status. */
export const contractChannelOptions = z.discriminatedUnion(
  "type",
  [
    slack.omit(notAboutContracts).extend(aboutContracts),
    webhook.omit(notAboutContracts).extend(aboutContracts),
  ],
  { error: "must be slack or webhook" },
);
export type ContractChannelOptions = z.output<typeof contractChannelOptions>;
