import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { impact } from "../../src/cli/impact.js";
import { replay } from "../../src/repair/replay.js";
import { fileRoute } from "../api/client.js";
import { sharedSidecar } from "../api/served.js";
import { runCommand } from "../cli/in-process.js";
import { useKafka, valid } from "../kafka/stage.js";
import { fakeSink, headersOf, stage } from "../repair/stage.js";
import { describeKafka } from "../services/shared-kafka.js";
import { eventually, folderWith, runWeir } from "../weir.js";
import { contract } from "./stage.js";

const RAW = contract("raw", { n: { type: "integer", minimum: 0 } });
const CLEAN = contract("clean", { m: { type: "integer", maximum: 5 } });
const ROUTE = {
  contract: "raw",
  transforms: [{ filter: { sql: "n <> -1" } }, { rename: { n: "m" } }],
  output_contract: "clean",
};

test("a replay applies the transforms, and is done with what they filter out", async () => {
  const { add, run, queue } = stage({ route: { ...ROUTE, version_field: "v" }, contracts: [RAW, CLEAN] });
  await run(['{"n":-1}', '{"n":-2}', '{"n":7}', '{"n":99}']);
  add(contract("raw", { n: { type: "integer" } }, { version: "1.1.0" }));
  add(contract("clean", { m: { maximum: 9 } }, { version: "1.2.0" }));
  add(contract("clean", {}, { version: "2.0.0", status: "draft" }));
  const sink = fakeSink();
  expect(await replay(await queue(sink))).toMatchObject({
    ...{ total: 4, replayed: 2, changed: 2, filtered: 1, still_failing: 1 },
    groups: [
      { values: { contract: "clean", path: "m" }, example: { stage: "output_contract", payload: { n: 99 } } },
    ],
  });
  expect(headersOf(sink.stored[0])[0]).toEqual(["weir-contract-version", "1.2.0"]);
  expect(await replay(await queue(sink), { versions: ["clean@2.0.0"] })).toMatchObject({
    total: 1,
    replayed: 1,
  });
  expect(sink.texts()).toEqual(['{"m":-2}', '{"m":7}', '{"m":99}']);
});

test("a table of renamed columns has none of the old ones", async () => {
  const transforms = [{ rename: { n: "m" } }, { drop: ["password"] }];
  const { folder, run } = stage({
    route: { contract: "raw", from: "file:in.csv", to: "file:out.csv", transforms },
    contracts: [RAW],
  });
  folder.write("in.csv", "n,password,city\n1,x,Oslo\n");
  await run();
  expect(folder.read("out.csv").trim().split(/\r?\n/)).toEqual(["m,city", "1,Oslo"]);
});

test.each([
  [
    "raw",
    { n: { type: "integer", minimum: 2 } },
    { judged: 5, newly_rejected: 1, today: { name: "raw", rejected: 2 } },
  ],
  [
    "clean",
    { m: { maximum: 2 } },
    { judged: 3, skipped: 2, newly_rejected: 1, today: { name: "clean", rejected: 1 } },
  ],
])("weir impact tries a new version of %s on its own side", async (name, properties, result) => {
  const transforms = [...ROUTE.transforms, { function: "./same.mjs" }];
  const folder = folderWith({
    "contracts/raw.yaml": RAW,
    "contracts/clean.yaml": CLEAN,
    "next.yaml": contract(name, properties, { version: "1.1.0" }),
    "same.mjs": "export default async (record) => record;",
    "in.jsonl": [-1, -2, 1, 3, 7].map((n) => `{"n":${n}}\n`).join(""),
    "weir.yaml": { routes: [{ name: "r", from: "file:in.jsonl", mode: "observe", ...ROUTE, transforms }] },
  });
  const { stdout, stderr } = await runCommand(impact, folder, ["next.yaml", "--json"]);
  expect(JSON.parse(stdout || JSON.stringify(stderr))).toMatchObject(result);
});

describe("a sidecar", () => {
  const consumers = (name) => ({ consumers: [{ name }] });
  const served = sharedSidecar(
    {
      routes: [
        { name: "posted", from: "listen:/in", to: "file:posted.out", dlq: "file:posted.dlq", ...ROUTE },
        fileRoute("edited", undefined, { transforms: [{ function: "./stamp.mjs" }] }),
      ],
    },
    {
      files: {
        "contracts/raw.yaml": JSON.stringify(contract("raw", { n: { type: "integer" } }, consumers("audit"))),
        "contracts/clean.yaml": JSON.stringify({ ...CLEAN, ...consumers("billing") }),
        "stamp.mjs": "export default () => ({ edition: 1 });",
      },
    },
  );

  test("tells a poster what became of each record, and reports both contracts", async () => {
    await eventually(async () =>
      expect((await served.as().get("/routes/posted")).body.state).toBe("running"),
    );
    const answers = [];
    for (const n of [1, -1, 7]) {
      const init = { method: "POST", body: `{"n":${n}}`, headers: { "content-type": "application/json" } };
      const response = await fetch(`${served.url}/in`, init);
      const {
        filtered,
        stage: at,
        contract: { name },
      } = await response.json();
      answers.push([response.status, name, filtered ?? at]);
    }
    expect(answers).toEqual([
      [202, "raw", undefined],
      [202, "raw", true],
      [422, "clean", "output_contract"],
    ]);
    expect(served.lines("posted.out")).toEqual(['{"m":1}']);
    expect((await served.as().get("/routes/posted")).body).toMatchObject({
      messages: { valid: 1, filtered: 1, invalid: 1 },
      contracts: [
        { name: "raw", version: "1.0.0" },
        { name: "clean", version: "1.0.0", output: true },
      ],
      quality: [
        { contract: "raw", messages: 3, invalid: 0 },
        { contract: "clean", messages: 2, invalid: 1, output: true },
      ],
    });
  });

  test("draws each contract and its consumers at the address that it describes", async () => {
    const { edges } = (await served.as().get("/lineage")).body;
    const drawn = edges
      .map(({ from, to }) => `${from} > ${to}`)
      .filter((edge) => /contract|consumer/.test(edge));
    expect(drawn.sort()).toEqual([
      "address:file:posted.out > consumer:billing",
      "address:listen:/in > consumer:audit",
      "contract:clean > address:file:posted.out",
      "contract:raw > address:listen:/in",
    ]);
  });

  test("reloads an edited function, and edited steps", async () => {
    const gives = (line) =>
      eventually(() => {
        served.send("edited", "{}");
        expect(served.lines("edited.out").at(-1)).toBe(line);
      });
    await gives('{"edition":1}');
    writeFileSync(served.pathOf("stamp.mjs"), "export default () => ({ edition: 22 });");
    await gives('{"edition":22}');
    const config = JSON.parse(readFileSync(served.pathOf("weir.yaml"), "utf8"));
    config.routes[1].transforms.push({ rename: { edition: "e" } });
    writeFileSync(served.pathOf("weir.yaml"), JSON.stringify(config));
    await gives('{"e":22}');
  });
});

describeKafka("exactly-once", () => {
  const kafka = useKafka();

  test("commits transformed records once through an outage, and the offsets of a partition that is all filtered", async () => {
    const records = valid(6, 0, (n) => ({ partition: n < 3 ? 0 : 1 }));
    const transforms = [{ filter: { sql: "n > 3" } }, { function: "./tenfold.mjs" }];
    const route = await kafka.route(
      { from: { partitions: 2, records } },
      { delivery: "exactly-once", transforms },
    );
    const tenfold = `let failures = 2;
      export default async ({ n }) => {
        if (n === 5 && failures-- > 0) throw Object.assign(new Error(), { retryable: true });
        return { n: n * 10 };
      };`;
    const files = { "tenfold.mjs": tenfold };
    expect(await runWeir(["run", "--until-idle"], kafka.project([route], {}, files))).toMatchObject({
      status: 0,
    });
    await eventually(async () =>
      expect(await kafka.committed(route.group, route.from)).toEqual({ 0: "3", 1: "3" }),
    );
    expect(await kafka.numbersIn(route.to)).toEqual([40, 50]);
  });
});
