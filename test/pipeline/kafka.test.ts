import { expect, test } from "vitest";
import { pipeline } from "../../src/library/pipeline/index.js";
import { BAD, useKafka, valid } from "../kafka/stage.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { numbered, projectWith } from "./project.js";

describeKafka("a pipeline from a topic", () => {
  const stage = useKafka();

  test("gives each value of a filter's parameter the whole topic, once", async () => {
    const topic = await stage.topic({ records: valid(3) });
    const kept = [];
    const picking = pipeline(uniqueName("pipeline"), { kafka: { brokers: stage.cluster.bootstrap } })
      .from(`kafka:${topic}`)
      .filter({ sql: "n = CAST(:n AS INTEGER)" })
      .to((records) => kept.push(...records));
    for (const n of ["2", "0", "2"]) await picking.run({ params: { n } });
    expect(kept).toEqual(numbered(2, 0));
  });

  test("is read until idle and goes on from there, and a dry run takes nothing from it", async () => {
    const name = uniqueName("pipeline");
    const topic = await stage.topic({ records: [...valid(3), { value: BAD }] });
    const project = projectWith({});
    const copy = pipeline(name, { folder: project.path, kafka: { brokers: stage.cluster.bootstrap } })
      .from(`kafka:${topic}`)
      .check("positive")
      .to("file:out.jsonl")
      .deadLetters("file:dlq.jsonl");

    expect(await copy.run({ dryRun: true, limit: 2 })).toMatchObject({
      counts: { read: 2, rejected: 1 },
      sample: numbered(2),
    });
    expect(await stage.committed(`weir.${name}`, topic)).toBeUndefined();
    expect((await copy.run()).counts).toMatchObject({ read: 4, delivered: 3 });
    await stage.java.produce(topic, valid(1, 3));
    expect((await copy.run()).counts.read).toBe(1);
    expect(project.records("out.jsonl")).toEqual(numbered(0, 1, 2, 3));
  });
});
