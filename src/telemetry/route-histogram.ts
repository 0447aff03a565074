import type { Metric, Registry } from "prom-client";

export interface Buckets {
  observe(value: number): void;
}

/** A histogram by route. prom-client's own hashes its labels at each observation, too slow for each message. */
export class RouteHistogram {
  readonly #bounds: readonly number[];
  readonly #routes = new Map<string, { counts: Float64Array; sum: number }>();

  constructor(registry: Registry, name: string, help: string, bounds: readonly number[]) {
    this.#bounds = [...bounds, Number.POSITIVE_INFINITY];
    const get = async () => ({
      name,
      help,
      type: "histogram",
      aggregator: "sum",
      values: this.#values(name),
    });
    registry.registerMetric({ name, get } as unknown as Metric);
  }

  of(route: string): Buckets {
    const bounds = this.#bounds;
    const series = { counts: new Float64Array(bounds.length), sum: 0 };
    this.#routes.set(route, series);
    return {
      observe(value) {
        let bucket = 0;
        while (value > (bounds[bucket] as number)) bucket++;
        series.counts[bucket] = (series.counts[bucket] as number) + 1;
        series.sum += value;
      },
    };
  }

  #values(name: string): object[] {
    return [...this.#routes].flatMap(([route, { counts, sum }]) => {
      let total = 0;
      const buckets = this.#bounds.map((bound, bucket) => {
        total += counts[bucket] as number;
        const le = Number.isFinite(bound) ? bound : "+Inf";
        return { metricName: `${name}_bucket`, labels: { route, le }, value: total };
      });
      return [
        ...buckets,
        { metricName: `${name}_sum`, labels: { route }, value: sum },
        { metricName: `${name}_count`, labels: { route }, value: total },
      ];
    });
  }
}
