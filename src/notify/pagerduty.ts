import { truncate } from "../value/text.js";
import type { Notice } from "./notice.js";

const LONGEST_SUMMARY = 1024;

export function pagerdutyEvent(notice: Notice, routingKey: string): object {
  const event = { routing_key: routingKey, dedup_key: notice.id };
  if (notice.event === "breach_ended") return { ...event, event_action: "resolve" };
  return {
    ...event,
    event_action: "trigger",
    client: "Weir",
    payload: {
      summary: truncate(notice.summary, LONGEST_SUMMARY),
      severity: notice.severity,
      source: notice.host,
      timestamp: notice.time,
      component: notice.contract.name,
      group: notice.owner?.team,
      class: notice.threshold,
      custom_details: notice,
    },
    links: notice.runbook === null ? [] : [{ href: notice.runbook, text: "Runbook" }],
  };
}
