import { join } from "node:path";
import { expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { STATUS_WORDS } from "../../src/contract/dialects/odcs/governance.js";
import { tableUnder } from "./tables.js";
import { follow } from "./terminal.js";

it("runs as the page shows", async () => {
  const shell = await follow("docs/odcs.md");
  const [contract] = (await loadCatalog(join(shell.path, "checked-purchases.yaml"))).contracts;
  expect(contract.definition.quality).toMatchObject({
    max_violation_rate: 0.01,
    freshness: { field: "placed_at" },
  });
});

it("lists every status", () => {
  const rows = tableUnder("docs/odcs.md", "Statuses");
  expect(Object.fromEntries(rows.map(([words, [status]]) => [status, words]))).toEqual(STATUS_WORDS);
});
