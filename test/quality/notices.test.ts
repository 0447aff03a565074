import { describe, expect, it } from "vitest";
import { Channel, PATIENCE } from "../../src/notify/channel.js";
import { noticeOf } from "../../src/notify/notice.js";
import { channelOptions } from "../../src/notify/options.js";
import { codeBlocks } from "../markdown.js";
import { bad, clockedRoute, good, numbers } from "./clocked-route.js";
import { startFakeReceiver } from "./fake-receiver.js";

const OWNER = { team: "data", contact: "data@example.com" };
const RUNBOOK = "https://wiki.example.com/numbers";
const SUMMARY = "numbers 1.0.0 on the route test: the violation rate is 20%, above its limit of 10%";

/** The start and the end of one breach. */
async function notices(keys, host = "pod-1") {
  const quality = { max_violation_rate: 0.1, alerts: { severity: "critical", runbook: RUNBOOK } };
  const route = await clockedRoute(numbers(quality, { owner: OWNER, ...keys }));
  route.send([...good(8), ...bad(2)]);
  route.pass(120);
  return route.changes.map((change) => noticeOf("test", change, { namespace: "weir", host }));
}

/** Offers the notices to a channel, and gives what came of them. */
async function offer(options, all, { answer, patience, closeWithin = 60_000 } = {}) {
  const fake = await startFakeReceiver(answer);
  const results = [];
  const events = { channelOpened() {}, noticed: (_, ...result) => results.push(result.join(": ")) };
  const checked = channelOptions.parse({ type: "webhook", ...options, url: `${fake.url}/secret` });
  const channel = new Channel(checked, events, { ...PATIENCE, ...patience });
  for (const notice of all) channel.offer(notice);
  await channel.close(closeWithin);
  return { ...fake, results };
}

describe("a webhook", () => {
  it("gets the notice that the manual shows, with its headers, and then the end under the same id", async () => {
    const { requests, results } = await offer({ headers: { Authorization: "Bearer t" } }, await notices());
    const shown = JSON.parse(codeBlocks("docs/quality.md").find(({ lang }) => lang === "json").code);
    const headers = { authorization: "Bearer t", "content-type": "application/json" };
    expect(requests[0].body).toEqual(shown);
    expect(requests).toMatchObject([
      { method: "POST", headers },
      { body: { event: "breach_ended", id: shown.id, value: null } },
    ]);
    expect(results).toEqual(["sent", "sent"]);
  });
});

describe("Slack", () => {
  it("is told the owner, the contract and the top violations", async () => {
    const [start, end] = (await offer({ type: "slack" }, await notices())).bodies();
    expect(start.text.split("\n")).toEqual([
      `Breach (critical): ${SUMMARY}`,
      "Owner: data (data@example.com). Replica: pod-1.",
      "2 of 10 messages in the last 60s were invalid.",
      "• 2 × type at n",
      `Runbook: ${RUNBOOK}`,
    ]);
    expect(end.text).toMatch(/^Resolved: numbers 1.0.0 on the route test: the violation rate no longer/);
  });

  it("gets a contract's words as text, of a bounded length", async () => {
    const owner = { team: "<!channel>\n*R&D*", contact: "x".repeat(9000) };
    const [start] = (await offer({ type: "slack" }, await notices({ owner }))).bodies();
    expect(start.mrkdwn).toBe(false);
    expect(start.text).toContain("Owner: &lt;!channel&gt; *R&amp;D* (xxx");
    expect(start.text.length).toBeLessThan(1000);
  });
});

describe("PagerDuty", () => {
  const PAGERDUTY = { type: "pagerduty", routing_key: "key" };

  it("gets a trigger, and a resolve with the same dedup_key", async () => {
    const [start, end] = await notices();
    const event = { routing_key: "key", dedup_key: start.id };
    expect((await offer(PAGERDUTY, [start, end])).bodies()).toEqual([
      {
        ...event,
        event_action: "trigger",
        client: "Weir",
        payload: {
          ...{
            summary: SUMMARY,
            severity: "critical",
            source: "pod-1",
            timestamp: "2026-01-05T10:00:00.000Z",
          },
          ...{ component: "numbers", group: "data", class: "max_violation_rate", custom_details: start },
        },
        links: [{ href: RUNBOOK, text: "Runbook" }],
      },
      { ...event, event_action: "resolve" },
    ]);
    expect((await notices({}, "pod-2"))[0].id).not.toBe(start.id);
  });

  it("is not paged by an observing route, but hears the end of what began before", async () => {
    const [start, end] = await notices();
    const observed = (notice) => ({ ...notice, mode: "observe" });
    expect((await offer(PAGERDUTY, [start, end].map(observed))).requests).toEqual([]);
    expect((await offer(PAGERDUTY, [start, observed(end)])).results).toEqual(["sent", "sent"]);
  });
});

describe("a channel", () => {
  it.each([
    [{ teams: ["data"], routes: ["test"], severities: ["critical"] }, 2],
    [{ teams: ["other"] }, 0],
    [{ routes: ["other"] }, 0],
    [{ severities: ["info", "warning"] }, 0],
  ])("with %j gets %i notices", async (filter, count) => {
    expect((await offer(filter, await notices())).requests).toHaveLength(count);
  });

  it("retries a cut connection, a 500 and a 429, after Retry-After and in order", async () => {
    const answer = (response, count) => {
      if (count === 1) response.destroy();
      else if (count === 2) response.writeHead(500).end();
      else response.writeHead(count === 3 ? 429 : 200, { "retry-after": "1" }).end();
    };
    const { requests, results } = await offer({}, await notices(), { answer });
    expect(requests.map(({ body }) => body.event.slice(7))).toEqual([
      "started",
      "started",
      "started",
      "started",
      "ended",
    ]);
    expect(requests[3].at - requests[2].at).toBeGreaterThan(950);
    expect(results).toEqual(["sent", "sent"]);
  });

  it.each([400, 307])("gives up at a %i, and follows it nowhere", async (status) => {
    const answer = (response) => response.writeHead(status, { location: "/elsewhere" }).end("/secret");
    const { requests, results } = await offer({}, (await notices()).slice(0, 1), { answer });
    expect([requests.length, ...results]).toEqual([1, `failed: it answered ${status}`]);
  });

  it("gives up on a receiver that never answers", async () => {
    const settings = { answer: () => {}, patience: { timeoutMs: 50, retryMs: 200 } };
    const { results } = await offer({}, (await notices()).slice(0, 1), settings);
    expect(results).toEqual(["failed: it did not answer in time"]);
  });

  it("drops the oldest past its bound, and the rest at a stop", async () => {
    const [start] = await notices();
    const many = ["a", "b", "c", "d", "e"].map((id) => ({ ...start, id }));
    const patience = { mostWaiting: 2 };
    expect((await offer({}, many, { patience })).bodies().map(({ id }) => id)).toEqual(["a", "d", "e"]);
    const { results } = await offer({}, many.slice(0, 2), { answer: () => {}, closeWithin: 10 });
    expect(results).toEqual(["dropped: Weir stopped first", "dropped: Weir stopped first"]);
  });
});
