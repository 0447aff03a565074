import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useKafka } from "../kafka/stage.js";
import { codeBlocks } from "../markdown.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { replay, terminal } from "./terminal.js";

/** Follows the blocks of one part of the page, in an empty folder. */
async function follow(part, edit = (code) => code) {
  const shell = terminal();
  rmSync(join(shell.path, "contracts"), { recursive: true });
  const blocks = codeBlocks("docs/adopting.md");
  expect(blocks.some(({ info }) => info === part)).toBe(true);
  for (const { info, code } of blocks) {
    if (info.endsWith(".yaml")) shell.write(info, edit(code));
    if (info === part) await replay(shell, edit(code));
  }
}

test("a first project runs without a broker", () => follow("files"));

describeKafka("the way from a topic to an enforced contract", () => {
  const kafka = useKafka();
  const payment = (n) => ({
    payment_id: randomUUID(),
    amount: n % 50 === 10 ? `${n}.00` : n === 33 ? -5 : n + 0.5,
    status: ["authorized", "captured", "refunded"][n % 3],
    created_at: "2026-01-05T10:00:00Z",
    ...(n % 2 === 0 && { payer_email: `payer${n}@example.com` }),
  });

  test("is as the page shows it", async () => {
    const name = uniqueName("payments");
    const records = Array.from({ length: 200 }, (_, n) => ({ value: JSON.stringify(payment(n)) }));
    await kafka.topic({ name: `${name}.raw`, records });
    await follow("kafka", (code) =>
      code.replaceAll("payments", name).replace("localhost:9092", kafka.cluster.bootstrap),
    );
    expect(await kafka.java.consume(`${name}.valid`)).toHaveLength(195);
  });
});
