import { expect, it, onTestFinished } from "vitest";
import { describeRabbitmq, sharedRabbitmq } from "../services/rabbitmq/shared.js";
import { rabbitmqClient } from "../transport/rabbitmq-client.js";
import { eventually, folderWith, runWeir, startWeir } from "../weir.js";
import { numbers } from "./clocked-route.js";

describeRabbitmq("a bad release on RabbitMQ", () => {
  it("waits in its queue until drained, and each message arrives once", async () => {
    const url = await sharedRabbitmq();
    const client = rabbitmqClient(url);
    onTestFinished(() => client.cleanUp());
    const [from, to, dlq] = await Promise.all([1, 2, 3].map(() => client.createQueue("classic")));
    const countOf = async (queue) => (await client.stateOf(queue)).messageCount;
    const contents = Array.from({ length: 3000 }, (_, n) => JSON.stringify({ n: n < 2500 ? `${n}` : n }));
    await client.put(
      from,
      contents.map((content) => ({ content })),
    );

    const addresses = { from: `rabbitmq:${from}`, to: `rabbitmq:${to}`, dlq: `rabbitmq:${dlq}` };
    const cwd = folderWith({
      "weir.yaml": { rabbitmq: { url }, routes: [{ name: "n", contract: "numbers", ...addresses }] },
      "contracts/numbers.json": numbers({ max_violation_rate: 0.1, on_breach: "pause" }),
    });
    const weir = await startWeir([], { cwd });
    const { invalid } = (await weir.reaches("paused")).messages;
    expect(invalid).toBeLessThan(2500);
    await eventually(async () =>
      expect([await countOf(from), await countOf(dlq)]).toEqual([3000 - invalid, invalid]),
    );

    await runWeir(["route", "resume", "n", "--drain", "--port", weir.port]);
    await eventually(async () =>
      expect((await weir.route()).messages).toMatchObject({ valid: 500, invalid: 2500 }),
    );
    await weir.stop();
    expect(await Promise.all([from, to, dlq].map(countOf))).toEqual([0, 500, 2500]);
  });
});
