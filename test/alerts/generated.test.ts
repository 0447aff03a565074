import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../../scripts/alerts/files.js";
import { ROOT } from "../weir.js";
import { DASHBOARD, panelQueries } from "./dashboard-queries.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

test.each(Object.entries(generatedFiles()))("%s is as `npm run alerts` writes it", (path, text) => {
  expect(read(path)).toBe(text);
});

test("the dashboard's panels have distinct ids, and tile the grid without gaps or overlaps", () => {
  const { panels } = DASHBOARD;
  expect(new Set(panels.map(({ id }) => id)).size).toBe(panels.length);
  const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
    Array.from({ length: w * h }, (_, n) => (y + Math.floor(n / w)) * 24 + x + (n % w)),
  );
  expect(cells.sort((a, b) => a - b)).toEqual(cells.map((_, n) => n));
});

test("the dashboard needs no recording rule, and no variable that it does not define", () => {
  expect(panelQueries().filter(({ expr }) => /weir:|\$/.test(expr))).toEqual([]);
});

test("Grafana's provisioning files agree with each other, the dashboard and compose", () => {
  const [source] = parse(read("compose/grafana/datasources/prometheus.yaml")).datasources;
  const [provider] = parse(read("compose/grafana/dashboards/weir.yaml")).providers;
  const [rule] = parse(read("compose/grafana/alerting/weir.yaml")).groups[0].rules;
  const { services } = parse(read("docker-compose.yml"), { merge: true });

  expect(rule.data.map(({ datasourceUid }) => datasourceUid)).toEqual([source.uid, "__expr__"]);
  expect(rule.dashboardUid).toBe(DASHBOARD.uid);
  expect(DASHBOARD.panels.find(({ id }) => id === rule.panelId).title).toBe("Violation rate");
  expect(services).toHaveProperty(new URL(source.url).hostname);
  expect(source.jsonData.timeInterval).toBe(parse(read("compose/prometheus.yml")).global.scrape_interval);
  expect(services.grafana.volumes).toContainEqual(expect.stringContaining(`:${provider.options.path}/`));
});
