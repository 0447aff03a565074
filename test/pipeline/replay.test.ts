import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { dlq } from "../../src/cli/dlq.js";
import { startPagingApi } from "../services/paging-api.js";
import { lines, POSITIVE, parsed, plain, projectWith } from "./project.js";

const DAY = { day: { default: "monday" } };
const FILES = {
  "in.jsonl": lines({ n: -1 }),
  "monday.jsonl": lines({ n: -1, day: "monday" }),
  "tuesday.jsonl": lines({ n: -2, day: "tuesday" }),
  "stamp.mjs": "export default (record, { params }) => ({ ...record, of: params.day });",
};

/** Runs the pipeline for each day, and then mends its contract. */
async function afterRuns(changes, days = ["monday", "tuesday"]) {
  const pipelines = [plain({ params: DAY, from: "file:${day}.jsonl", ...changes })];
  const project = projectWith({ sqlite: { path: "data.db" }, pipelines }, FILES);
  for (const day of days) expect((await project.run("--param", `day=${day}`)).status).toBe(0);
  project.write("contracts/positive.yaml", { ...POSITIVE, schema: { type: "object" } });
  const replay = async (...flags) =>
    JSON.parse((await project.command(dlq, "replay", "--route", "p", "--json", ...flags)).stdout);
  return { project, replay };
}

test.each([
  ["a constant", { add: { of: "${day}" } }],
  ["SQL", { add: { of: { sql: ":day" } } }],
  ["CEL", { default: { of: { cel: "params.day" } } }],
  ["a function", { function: "./stamp.mjs" }],
])("a record gets its own run's parameter from %s", async (_, step) => {
  const { project, replay } = await afterRuns({ transforms: [step] });
  expect(await replay()).toMatchObject({
    replayed: 1,
    passed_over: { other_params: 1 },
    warnings: ["some dead letters are of a run with other parameters. Replay those with --param day=tuesday"],
  });
  expect(await replay("--param", "day=tuesday")).toMatchObject({
    replayed: 1,
    passed_over: { other_params: 0, replayed: 1 },
    warnings: [],
  });
  expect(project.records("out.jsonl")).toEqual([
    { n: -1, day: "monday", of: "monday" },
    { n: -2, day: "tuesday", of: "tuesday" },
  ]);
});

test("another run's record is not filtered out and marked as done", async () => {
  const { project, replay } = await afterRuns({
    transforms: [{ filter: { sql: "(n = -1) = (:day = 'monday')" } }],
  });
  expect(await replay()).toMatchObject({ replayed: 1, filtered: 0 });
  expect(await replay("--param", "day=tuesday")).toMatchObject({ replayed: 1, filtered: 0 });
  expect(project.records("out.jsonl").map(({ n }) => n)).toEqual([-1, -2]);
});

test.each(["file:dlq.jsonl", "file:dlq.csv", "file:dlq/*.parquet", "sqlite:dlq"])(
  "one record that two runs rejected into %s goes to the sink of each",
  async (address) => {
    const changes = { from: "file:in.jsonl", to: "file:out-${day}.jsonl", dlq: address };
    const { project, replay } = await afterRuns(changes);
    await replay();
    await replay("--param", "day=tuesday");
    expect(["monday", "tuesday"].map((day) => project.records(`out-${day}.jsonl`))).toEqual([
      [{ n: -1 }],
      [{ n: -1 }],
    ]);
  },
);

test("a parameter that only picks the source holds no dead letter back, until a step uses it", async () => {
  const { project, replay } = await afterRuns({});
  expect(await replay("--dry-run")).toMatchObject({ replayed: 2 });
  const params = { ...DAY, added: { default: "later" } };
  const transforms = [{ add: { of: "${day}", added: "${added}" } }];
  project.write("weir.yaml", { pipelines: [plain({ params, transforms })] });
  expect(await replay()).toMatchObject({
    ...{ replayed: 1, passed_over: { other_params: 1 } },
    warnings: [expect.stringContaining("do not say what added was"), expect.stringContaining("day=tuesday")],
  });
});

test("a list shows every run's dead letters with their parameters, and no credential", async () => {
  const params = { ...DAY, api_token: { default: "hush-hush" } };
  const { project, replay } = await afterRuns({ params, transforms: [{ function: "./stamp.mjs" }] });
  const list = async (...flags) => (await project.command(dlq, "list", "--all", ...flags)).stdout;
  expect(parsed(await list("--json")).map((letter) => letter.params)).toEqual([
    { day: "monday", api_token: "REDACTED" },
    { day: "tuesday", api_token: "REDACTED" },
  ]);
  expect(await list()).toContain("  param    day=tuesday\n");
  expect(project.read("dlq.jsonl")).not.toContain("hush");
  expect(await replay("--param", "api_token=rotated")).toMatchObject({
    replayed: 1,
    warnings: [
      "some dead letters do not say what api_token was in their run, and get this replay's value",
      expect.stringMatching(/ with --param day=tuesday$/),
    ],
  });
});

test("a value that looks like a credential and goes into the data is compared, and shown only on request", async () => {
  const days = ["https://shop.example/?code=XMAS", "https://shop.example/?code=EASTER"];
  const changes = { from: "file:in.jsonl", transforms: [{ add: { of: "${day}" } }] };
  const { project, replay } = await afterRuns(changes, days);
  expect(await replay()).toMatchObject({
    replayed: 0,
    warnings: [expect.stringMatching(/with --param day=…. weir dlq list --show-pii has each value$/)],
  });
  const list = async (...flags) => (await project.command(dlq, "list", ...flags)).stdout;
  expect([await list(), await list("--show-pii")].map((text) => text.includes("XMAS"))).toEqual([
    false,
    true,
  ]);
  for (const day of days) await replay("--param", `day=${day}`);
  expect(project.records("out.jsonl").map(({ of }) => of)).toEqual(days);
});

test("a look needs only the parameters of the dlq, and a replay all", async () => {
  const params = { day: {}, kind: {} };
  const changes = { params, from: "file:${day}.jsonl", dlq: "file:dlq-${kind}.jsonl" };
  const project = projectWith({ pipelines: [plain(changes)] }, FILES);
  await project.run("--param", "day=monday", "--param", "kind=a");
  const said = async (action, ...flags) =>
    (await project.command(dlq, action, "--route", "p", ...flags)).stderr;
  expect(await said("summary", "--param", "kind=a")).toBe("1 dead letter in file:dlq-a.jsonl\n");
  expect(await said("summary")).toBe("p needs the parameter kind.\n");
  expect(await said("replay", "--param", "kind=a")).toBe("p needs the parameter day.\n");
});

test("the printed flags give a shell the value as it was", async () => {
  const day = `it's "$(echo x)" \`y\` *`;
  const changes = { from: "file:in.jsonl", transforms: [{ add: { of: "${day}" } }] };
  const { warnings } = await (await afterRuns(changes, [day])).replay();
  const flags = warnings[0].split("Replay those with ")[1];
  expect(`${execFileSync("sh", ["-c", `printf '%s\\n' ${flags}`])}`).toBe(`--param\nday=${day}\n`);
});

test("an application gets one idempotency key for each way that a record is shaped", async () => {
  const api = await startPagingApi({ answer: () => 200 });
  onTestFinished(api.stop);
  const changes = { contract: undefined, from: "file:in.jsonl", to: `${api.url}/in` };
  await afterRuns({ ...changes, transforms: [{ add: { of: "${day}" } }] }, ["monday", "tuesday", "monday"]);
  const [first, second, third] = api.requests.map(({ headers }) => headers["idempotency-key"]);
  expect([first === second, first === third]).toEqual([false, true]);
});
