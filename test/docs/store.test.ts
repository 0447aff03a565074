import { expect, test } from "vitest";
import { contractNoticeOf } from "../../src/notify/contract-notice.ts";
import { describeSqlite } from "../services/sqlite.js";
import { follow } from "./terminal.js";

describeSqlite("docs/store.md", () => {
  test("its commands print what it shows, and its notice is what a webhook gets", async () => {
    const shell = await follow("docs/store.md", {
      env: { BILLING_SLACK_URL: "http://127.0.0.1/never-called" },
    });
    const notice = contractNoticeOf({
      ...{ name: "orders", version: "1.0.0", status: "deprecated", sunset: "2099-06-30", from: "active" },
      governances: [{ owner: { team: "checkout" }, consumers: [{ name: "billing" }] }],
      ...{ actor: "ada", at: Date.parse("2026-01-05T10:00:00Z") },
    });
    expect({ ...notice, id: "…" }).toEqual(JSON.parse(shell.read("notice.json")));
  });
});
