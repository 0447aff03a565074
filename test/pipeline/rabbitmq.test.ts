import { expect, test } from "vitest";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { eventually } from "../weir.js";
import { numbered, plain, projectWith } from "./project.js";

describeRabbitmq("a pipeline from a queue", () => {
  let url;
  let client;
  onSharedRabbitmq((broker) => ({ url, client } = broker));

  test("a dry run takes and declares nothing, and a halt leaves the bad message at the head", async () => {
    const [queue, target] = [await client.createQueue(), client.queueName()];
    const texts = numbered(1, -2, 3).map((record) => JSON.stringify(record));
    await client.put(queue, texts);
    const holds = (messageCount) =>
      eventually(async () => expect(await client.stateOf(queue)).toMatchObject({ messageCount }));
    const from = `rabbitmq:${queue}`;
    const to = { address: `rabbitmq:${target}`, declare: "classic" };
    const project = projectWith({
      rabbitmq: { url },
      pipelines: [
        plain({ from: { address: from, delivery_limit: "none" }, to }),
        plain({ name: "unsure", from }),
      ],
    });

    expect((await project.summarize("unsure", "--dry-run")).summary.error.code).toBe("would_lose_data");
    const { summary } = await project.summarize("p", "--dry-run", "--full-refresh");
    expect(summary).toMatchObject({ counts: { read: 3, rejected: 1 }, sample: numbered(1, 3) });
    await expect(client.stateOf(target)).rejects.toThrow("NOT_FOUND");
    await holds(3);

    const halted = await project.run("p", "--on-violation", "halt", "--full-refresh");
    expect(halted.status).toBe(1);
    expect(halted.stderr).toContain(`p: warning: a full refresh changes nothing: ${from} has no watermark\n`);
    await holds(2);
    expect([await client.drainTexts(target), await client.drainTexts(queue)]).toEqual([
      [texts[0]],
      texts.slice(1),
    ]);
  });
});
