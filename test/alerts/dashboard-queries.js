import { readFileSync } from "node:fs";

export const DASHBOARD = JSON.parse(
  readFileSync(new URL("../../helm/weir/files/dashboard.json", import.meta.url), "utf8"),
);

const FILTERS = DASHBOARD.templating.list.filter(({ type }) => type === "query");

/** Fills in the variables as Grafana does. A filter that is not `chosen` is at "All". */
function interpolate(text, chosen) {
  const all = Object.fromEntries(FILTERS.map(({ name, allValue }) => [name, allValue]));
  const values = { __rate_interval: "1m", __range: "30m", ...all, ...chosen };
  return text.replace(/\$(\w+)/g, (variable, name) => values[name] ?? variable);
}

export const panelQueries = (chosen = {}) =>
  DASHBOARD.panels.flatMap(({ title, targets = [] }) =>
    targets.map(({ refId, expr }) => ({ name: `${title} (${refId})`, expr: interpolate(expr, chosen) })),
  );

/** Each filter's `label_values(selector, label)`. */
export const filterQueries = () =>
  FILTERS.map(({ query }) => {
    const [, selector, label] = /^label_values\((.+), (\w+)\)$/.exec(interpolate(query, {}));
    return { selector, label };
  });
