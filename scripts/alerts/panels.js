import { PanelBuilder as BarGauge } from "@grafana/grafana-foundation-sdk/bargauge";
import {
  ReduceDataOptionsBuilder,
  VizLegendOptionsBuilder,
  VizTooltipOptionsBuilder,
} from "@grafana/grafana-foundation-sdk/common";
import { FieldColorBuilder, ThresholdsConfigBuilder } from "@grafana/grafana-foundation-sdk/dashboard";
import { DataqueryBuilder } from "@grafana/grafana-foundation-sdk/prometheus";
import { PanelBuilder as Stat } from "@grafana/grafana-foundation-sdk/stat";
import { PanelBuilder as TimeSeries } from "@grafana/grafana-foundation-sdk/timeseries";
import { bare } from "../../dist/alerts/promql.js";

export const DATA_SOURCE = { type: "prometheus", uid: "${datasource}" };

const target = (refId, expr, legend) =>
  new DataqueryBuilder().refId(refId).datasource(DATA_SOURCE).expr(bare(expr)).legendFormat(legend);
const lastValue = () => new ReduceDataOptionsBuilder().calcs(["lastNotNull"]);
const fixedColor = (color) => new FieldColorBuilder().mode("fixed").fixedColor(color);

const panel = (builder, { title, description, unit, width = 8 }, height) =>
  builder.title(title).description(description).datasource(DATA_SOURCE).unit(unit).span(width).height(height);

/** One number. With `alarming`, it turns red above 0. */
export function number({ query, alarming, ...options }) {
  const stat = panel(new Stat(), { width: 6, ...options }, 4)
    .withTarget(target("A", query, "").instant())
    .reduceOptions(lastValue())
    .graphMode("none");
  if (!alarming) return stat.colorScheme(fixedColor("text"));
  const steps = [
    { value: null, color: "green" },
    { value: 1, color: "red" },
  ];
  return stat.thresholds(new ThresholdsConfigBuilder().mode("absolute").steps(steps));
}

/** Each of `lines` is a query and its legend. `limit` is one more, drawn dashed and red. */
export function graph({ lines, limit, fromZero = true, ...options }) {
  const builder = panel(new TimeSeries(), options, 8)
    .targets(lines.map((line, index) => target("ABCDE"[index], ...line).range()))
    .colorScheme(new FieldColorBuilder().mode("palette-classic"))
    .legend(new VizLegendOptionsBuilder().showLegend(true).displayMode("list").placement("bottom"))
    .tooltip(new VizTooltipOptionsBuilder().mode("multi").sort("desc"))
    .showPoints("never");
  if (fromZero) builder.min(0);
  if (limit === undefined) return builder;
  return builder.withTarget(target("Threshold", ...limit).range()).overrideByQuery("Threshold", [
    { id: "custom.lineStyle", value: { fill: "dash", dash: [10, 10] } },
    { id: "color", value: { mode: "fixed", fixedColor: "red" } },
  ]);
}

/** The ten largest, as bars. */
export function ranking({ query, legend, ...options }) {
  return (
    panel(new BarGauge(), { unit: "short", ...options }, 8)
      .withTarget(target("A", `sort_desc(topk(10, round(${query}) > 0))`, legend).instant())
      .reduceOptions(lastValue())
      .orientation("horizontal")
      .displayMode("basic")
      .colorScheme(fixedColor("orange"))
      // Grafana leaves out the name of a lone bar unless it has a display name.
      .displayName("${__series.name}")
      .min(0)
      .noValue("None")
  );
}
