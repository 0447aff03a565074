import { truncate } from "../value/text.js";
import type { ContractNotice } from "./contract-notice.js";
import type { Notice } from "./notice.js";

/** Eleven lines of this stay under the 4,000 characters that Slack advises for a message. */
const LONGEST_LINE = 350;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

export function slackMessage(notice: Notice): object {
  const { summary, owner, host, runbook, paused, window } = notice;
  const sender = `Owner: ${owner?.team ?? "none"}${owner?.contact ? ` (${owner.contact})` : ""}. Replica: ${host}.`;
  const lines =
    notice.event === "breach_ended"
      ? [`Resolved: ${summary}`, sender]
      : [
          `Breach (${notice.severity}): ${summary}`,
          sender,
          ...(paused ? ["The route is paused."] : []),
          `${window.invalid} of ${window.messages} messages in the last ${window.seconds}s were invalid.`,
          ...notice.top_violations.map(
            ({ code, path, rule, count }) => `• ${count} × ${rule ?? code} at ${path}`,
          ),
          ...(runbook ? [`Runbook: ${runbook}`] : []),
        ];
  return messageOf(lines);
}

export function slackContractMessage({ summary, actor, owner, consumers }: ContractNotice): object {
  const readers = consumers.map(({ name }) => name).join(", ") || "none";
  return messageOf([summary, `By: ${actor}. Owner: ${owner?.team ?? "none"}.`, `Consumers: ${readers}.`]);
}

function messageOf(lines: readonly string[]): object {
  return { text: lines.map(plain).join("\n"), mrkdwn: false, unfurl_links: false };
}

/** Unescaped, `<!channel>` in a contract would call everybody. */
function plain(line: string): string {
  return truncate(line.replace(/\s+/g, " "), LONGEST_LINE).replace(
    /[&<>]/g,
    (sign) => ENTITIES[sign] ?? sign,
  );
}
