import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { defineContract, ExactNumber } from "../../src/index.js";
import { loadPipeline, pipeline, RunError } from "../../src/library/pipeline/index.js";
import { folderWith, ROOT } from "../weir.js";
import { lines, numbered, POSITIVE, plain, projectWith } from "./project.js";

const positive = defineContract(POSITIVE);
const nowhere = () => {};
const failureOf = (running) =>
  running.then(
    () => expect.unreachable(),
    (error) => error,
  );

async function recordsOf(builder, options) {
  const records = [];
  await builder.to((batch) => records.push(...batch)).run(options);
  return records;
}

describe("the builder", () => {
  test("rejects a record that JSON would change in silence, and keeps it as text", async () => {
    class Point {
      x = 1;
    }
    const kept = [];
    const records = [{ a: Number.NaN }, { tags: new Set(["x"]) }, new Point(), { at: new Date(0) }];
    const builder = pipeline("p")
      .from(records)
      .to((batch) => kept.push(...batch));
    const { deadLetters } = await builder.run({ onViolation: "collect" });
    expect(kept).toEqual([{ x: 1 }, { at: "1970-01-01T00:00:00.000Z" }]);
    expect(deadLetters.map(({ reason, original_payload }) => [reason, original_payload])).toEqual([
      ["malformed", "record: { a: NaN }"],
      ["malformed", "record: { tags: Set(1) { 'x' } }"],
    ]);
  });

  test("awaits any kind of promise from a filter, and refuses an option that it would pass over", async () => {
    const later = ({ n }) => ({ then: (done) => done(n > 1) });
    expect(await recordsOf(pipeline("p").from(numbered(1, 2)).filter(later))).toEqual(numbered(2));
    expect(() => pipeline("p").options({ contract: "positive" })).toThrow("does not take contract");
  });

  test("applies each kind of step in order, and keeps the digits of a big number", async () => {
    const users = [
      { id: 2n ** 60n + 1n, userName: "Ada", age: "36", password: "x", extra: 1 },
      { id: 2, userName: "Bo", age: "17" },
      { id: 3, userName: "Cy", age: "50" },
    ];
    const steps = pipeline("p")
      .from(users)
      .rename({ userName: "name" })
      .convert({ age: "integer" })
      .filter({ sql: "age >= 18" })
      .filter(async ({ name }) => name !== "Cy")
      .default({ country: "NL" })
      .add({ day: { sql: ":day" }, note: "${day} ${HOME}" })
      .drop(["password"])
      .map((user, { params }) => ({ ...user, name: `${user.name} ${params.day}` }))
      .select(["id", "name", "age", "country", "day", "note"]);
    expect(await recordsOf(steps, { params: { day: "5" } })).toEqual([
      {
        id: new ExactNumber("1152921504606846977"),
        name: "Ada 5",
        age: 36,
        country: "NL",
        day: "5",
        note: "5 ${HOME}",
      },
    ]);
  });

  test("is not changed by a later call, or by a change to what it was given", async () => {
    const added = { m: 1 };
    const base = pipeline("p").from(numbered(1)).add(added);
    added.m = 2;
    base.drop(["n"]);
    expect(await recordsOf(base)).toEqual([{ n: 1, m: 1 }]);
  });

  test("takes two contracts that have no names, a draft, and one by name", async () => {
    const [before, after] = [
      defineContract({ fields: { n: "integer" }, status: "draft" }),
      defineContract(z.object({ m: z.int().max(2) })),
    ];
    const checked = pipeline("p")
      .from([...numbered(1, "x", 3)])
      .check(before)
      .rename({ n: "m" })
      .check(after);
    const { deadLetters } = await checked.to(nowhere).run({ onViolation: "collect" });
    expect(deadLetters.map(({ errors }) => errors[0].path)).toEqual(["n", "m"]);

    const { path: folder } = projectWith({});
    const mixed = pipeline("p", { folder })
      .from(numbered(1, -2, 3))
      .check("positive@^1")
      .rename({ n: "m" })
      .check(after);
    expect(await recordsOf(mixed, { onViolation: "collect" })).toEqual([{ m: 1 }]);
  });

  test("halts without a place for dead letters, and writes them to one", async () => {
    const project = projectWith({}, { "monday.jsonl": lines(...numbered(1, -2)) });
    const base = pipeline("p", { folder: project.path })
      .from("file:${day}.jsonl")
      .check(positive)
      .to("file:out.jsonl");
    const params = { day: "monday" };
    const error = await failureOf(base.run({ params }));
    expect(error).toBeInstanceOf(RunError);
    expect(error).toMatchObject({
      code: "invalid_input",
      result: { status: "halted", trigger: "library", counts: { delivered: 1 } },
    });
    expect(await base.deadLetters("file:dlq.jsonl").run({ params })).toMatchObject({
      status: "succeeded",
      deadLetters: [],
    });
    expect(project.records("dlq.jsonl")).toHaveLength(1);
    await expect(base.run()).rejects.toThrow("p needs the parameter day.");
  });

  test("collects up to its bound. Past it, records that cannot be read again fail the run", async () => {
    const bad = numbered(-1, -2, -3);
    const collect = (records) =>
      pipeline("p")
        .from(records)
        .check(positive)
        .to(nowhere)
        .run({ onViolation: "collect", maxDeadLetters: 2 });
    const { deadLetters, counts } = await collect(bad);
    expect([deadLetters.map(({ source }) => source.offset), counts.rejected]).toEqual([["0", "1"], 3]);
    expect(await failureOf(collect(bad.values()))).toMatchObject({
      code: "would_lose_data",
      result: { status: "failed" },
    });
  });

  test("reads an endless iterable only a little ahead, and a signal ends the run and closes it", async () => {
    const stop = new AbortController();
    let [made, taken, ahead, isClosed] = [0, 0, 0, false];
    async function* endless() {
      try {
        for (;;) yield { n: made++ };
      } finally {
        isClosed = true;
      }
    }
    const receive = (batch) => {
      taken += batch.length;
      ahead = Math.max(ahead, made - taken);
      if (taken > 10_000) stop.abort();
    };
    const { result } = await failureOf(pipeline("p").from(endless).to(receive).run({ signal: stop.signal }));
    expect([result.status, result.counts.delivered, isClosed]).toEqual(["stopped", taken, true]);
    expect(ahead).toBeLessThanOrEqual(1000);
  });

  test("delivers a slow iterable's record without waiting for the next", async () => {
    let delivered;
    async function* waitsForDelivery() {
      for (const n of [1, 2]) {
        const done = new Promise((resolve) => {
          delivered = resolve;
        });
        yield { n };
        await done;
      }
    }
    const { counts } = await pipeline("p")
      .from(waitsForDelivery())
      .to(() => delivered())
      .run();
    expect(counts.delivered).toBe(2);
  });

  test("what the caller's code throws is the cause, and is kept out of the summary", async () => {
    const thrown = new TypeError("ada@example.com");
    const fail = () => {
      throw thrown;
    };
    for (const builder of [pipeline("p").from(numbered(1)).to(fail), pipeline("p").from(fail).to(nowhere)]) {
      const error = await failureOf(builder.run());
      expect([error.cause, error.result.status]).toEqual([thrown, "failed"]);
      expect(JSON.stringify(error.result)).not.toContain("ada@");
    }
  });

  test("a record that is no JSON is rejected alone", async () => {
    const cycle = {};
    cycle.self = cycle;
    const result = await pipeline("p")
      .from([cycle, { n: 1 }])
      .to(nowhere)
      .run({ onViolation: "collect" });
    expect([result.counts.delivered, result.rejectedBy]).toEqual([1, { malformed: 1 }]);
  });

  test("records that can be read only once serve no dry run, and no second run", async () => {
    for (const source of [numbered(1, 2).values(), Readable.from(numbered(1, 2))]) {
      const builder = pipeline("p").from(source);
      await expect(recordsOf(builder, { dryRun: true })).rejects.toThrow("a dry run would use up");
      expect((await builder.to(nowhere).run()).counts.delivered).toBe(2);
      await expect(builder.to(nowhere).run()).rejects.toThrow("an earlier run has used up");
    }
  });

  test("a dry run calls no sink", async () => {
    const result = await pipeline("p")
      .from(numbered(1, 2, 3))
      .to(expect.unreachable)
      .run({ dryRun: true, limit: 2 });
    expect(result.sample).toEqual(numbered(1, 2));
  });

  const base = pipeline("p").from(numbered(1));
  test.each([
    [() => base.to(nowhere).run({ dry_run: true }), 'unknown key "dry_run". Did you mean "dryRun"?'],
    [() => base.run(), "p:  to is missing."],
    [() => base.to("file:a", { replase: true }).run(), 'p:  unknown key "replase". Did you mean "replace"?'],
    [
      () => base.to("postgres:t").run(),
      "needs a connection: give `connection` in its options, or a `postgres` section to pipeline().",
    ],
    [
      () =>
        base
          .params({ day: {} })
          .to(nowhere)
          .run({ params: { dya: "1" } }),
      'p has no parameter "dya".',
    ],
    [() => base.filter({ sql: "n >" }).to(nowhere).run(), "p:  "],
    [() => base.drop(["n"]).check(positive).drop(["m"]), "no step can follow the check"],
    [() => base.check({}), "check() takes a contract"],
    [() => base.from(7), "from() takes an address"],
  ])("%s is refused", async (use, said) => {
    await expect((async () => use())()).rejects.toThrow(said);
  });
});

test("a configured pipeline takes variables, and parameters for each run", async () => {
  const config = { pipelines: [plain({ params: { day: {} }, from: "file:${FOLDER}/${day}.jsonl" })] };
  const project = projectWith(config, { "in/a.jsonl": lines({ n: 1 }), "in/b.jsonl": lines({ n: 2 }) });
  const loaded = await loadPipeline("p", {
    config: join(project.path, "weir.yaml"),
    variables: { FOLDER: "in" },
  });
  for (const day of ["a", "b"]) await loaded.run({ params: { day } });
  expect(project.records("out.jsonl")).toEqual(numbered(1, 2));
});

test("the types follow the address and the record", () => {
  const folder = folderWith({
    "use.mts": `import { z } from "zod";
      import { defineContract, loadContract } from "weir-contracts";
      import { type PipelineBuilder, pipeline, type RunResult } from "weir-contracts/pipeline";
      type Is<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
      const has = <Expected,>() => <T,>(_builder: PipelineBuilder<T>, ..._same: Is<T, Expected> extends true ? [] : [never]) => {};
      const p = pipeline("p", { postgres: { url: "" }, sqlite: { path: "a.db" }, store: { address: "memory:" } });
      const users = p.from([{ id: 1, userName: "Ada", age: "36", address: { city: "x" }, nick: null as string | null }]);

      has<{ id: number; name: string }>()(users.rename({ userName: "name" }).select(["id", "name"]));
      has<{ id: number; age: number }>()(users.convert({ age: ["trim", "integer"] }).drop(["userName", "address", "nick"]));
      has<{ id: number; a: string; b: unknown }>()(users.select(["id"]).add({ a: "x" as string, b: { sql: "now()" } }));
      has<{ nick: string }>()(users.select(["nick"]).default({ nick: "none" }));
      has<{ address: unknown; city: unknown }>()(users.select(["address"]).rename({ "address.city": "city" }));
      has<{ twice: number }>()(users.map(async ({ id }) => (id > 0 ? { twice: id * 2 } : null)));
      has<string>()(p.from(() => [1, "a"]).filter((each) => typeof each === "string"));
      has<{ n: number }>()(p.from("file:a.csv").check(z.object({ n: z.number() })));
      has<{ n: number }>()(p.from("file:a.csv").check(defineContract(z.object({ n: z.number() }))));
      has<{ id: number }>()(users.select(["id"]).check(await loadContract("a.yaml")));
      // @ts-expect-error
      has<{ id: string }>()(users.select(["id"]));
      // @ts-expect-error
      users.rename({ username: "name" });
      // @ts-expect-error
      users.drop(["age"]).map(({ age }) => age);
      // @ts-expect-error
      users.convert({ age: "int" });

      const url: string = "";
      export const declared = p.from("file:a.csv").rename({ a: "b" }).convert({ c: "integer" }).add({ d: { sql: "1" } });
      export const bare = p.from("file:a.csv");
      p.from("https://example.com/users", { records: "data", paging: { by: "link" }, timeout: "5s" }).rename({ a: "b" }).map(({ c }) => c);
      p.from(url, { paging: { by: "page" } }).from(\`\${url}/users\`).from(\`file:\${url}\`, { format: "csv" });
      const result: RunResult = await users.to("postgres:users", { mode: "upsert", key: "id", connection: { url } }).deadLetters("s3://b/*.jsonl").run({ onViolation: "collect" });
      users.to((records) => records[0].userName.length + result.counts.read);
      // @ts-expect-error
      p.from("file:a.csv", { paging: { by: "link" } });
      // @ts-expect-error
      users.to("postgres:users", { mode: "merge" });
      // @ts-expect-error
      p.from("postgre:users");
      // @ts-expect-error
      p.from("users.csv");
      // @ts-expect-error
      users.run({ onViolation: "skip" });`,
    "tsconfig.json": {
      compilerOptions: {
        ...{
          strict: true,
          noEmit: true,
          declaration: true,
          skipLibCheck: true,
          module: "nodenext",
          target: "es2023",
          types: ["node"],
        },
        paths: {
          "weir-contracts": [join(ROOT, "dist/index.d.ts")],
          "weir-contracts/pipeline": [join(ROOT, "dist/library/pipeline/index.d.ts")],
        },
      },
    },
  });
  symlinkSync(join(ROOT, "node_modules"), join(folder.path, "node_modules"), "junction");
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", folder.path], { encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});
