import { expect, it } from "vitest";
import { BAD, range, sorted, useKafka, valid } from "../kafka/stage.js";
import { describeKafka } from "../services/shared-kafka.js";
import { eventually, runWeir, startWeir } from "../weir.js";
import { numbers } from "./clocked-route.js";

const HOUR = 3_600_000;

describeKafka("a bad release on Kafka", () => {
  const stage = useKafka();

  it.each(["at-least-once", "exactly-once"])("waits in its topic until drained, %s", async (delivery) => {
    const timestamp = Date.now() - HOUR;
    const bad = (count) => range(count).map(() => ({ value: BAD, timestamp }));
    const from = { records: bad(10), config: { "retention.ms": 24 * HOUR } };
    const route = await stage.route({ from }, { delivery });
    const contract = numbers({ max_violation_rate: 0.1, on_breach: "pause" });
    const weir = await startWeir(
      [],
      stage.project([route], {}, { "contracts/numbers/1.0.0.yaml": contract }),
    );
    await weir.reaches("paused");

    await stage.java.produce(route.from, [...bad(300), ...valid(50, 0, () => ({ timestamp }))]);
    await eventually(async () => expect(await weir.metric("weir_source_lag_messages")).toBe(350));
    expect(await weir.metric("weir_source_backlog_age_seconds")).toBeGreaterThan(3600);
    expect(await weir.metric("weir_source_retention_seconds")).toBe(86_400);
    expect(await stage.lettersIn(route.dlq)).toHaveLength(10);

    expect((await runWeir(["route", "resume", route.name, "--drain", "--port", weir.port])).status).toBe(0);
    await eventually(async () =>
      expect((await weir.route()).messages).toMatchObject({ valid: 50, invalid: 310 }),
    );
    expect(await weir.route()).toMatchObject({ state: "running", quality: [{ draining: true }] });

    await stage.java.produce(
      route.from,
      range(10).map(() => ({ value: BAD })),
    );
    await weir.reaches("paused");
    expect((await weir.stop()).status).toBe(0);
    expect(sorted(await stage.numbersIn(route.to))).toEqual(range(50));
    expect(await stage.lettersIn(route.dlq)).toHaveLength(320);
  });
});
