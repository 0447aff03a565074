import { execFileSync } from "node:child_process";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { bundleOf } from "../../src/catalog/sandbox.ts";
import { check } from "../../src/cli/check.ts";
import { concepts } from "../../src/cli/concepts.ts";
import { pin } from "../../src/cli/pin.ts";
import { review } from "../../src/store/semantic/review.ts";
import { Steward } from "../../src/store/semantic/steward.ts";
import { runCommand } from "../cli/in-process.js";
import { ADA, publisherOn, storeAt } from "../store/stage.js";
import { folderWith, runWeir } from "../weir.js";
import { said } from "./shop.js";

const scheme = (minimum, more = "") =>
  `scheme: s\nconcepts:\n  amount: { constraints: { type: number, minimum: ${minimum} }${more} }\n`;
const ORDER = "fields: { a: { concept: s.amount } }\n";

function repository(files) {
  const folder = folderWith(files);
  const settings = ["user.name=ci", "user.email=ci@example.com", "commit.gpgsign=false"].flatMap((each) => [
    "-c",
    each,
  ]);
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Release"],
  ])
    execFileSync("git", [...settings, ...args], { cwd: folder.path, stdio: "ignore" });
  const run =
    (command) =>
    (...args) =>
      runCommand(command, folder, args);
  return { ...folder, check: run(check), pin: run(pin), concepts: run(concepts) };
}

test.each([
  ["in the contracts folder", "contracts/s.yaml", { "contracts/orders/1.0.0.yaml": ORDER }, []],
  ["that a flag names", "far/away/s.yaml", { "contracts/orders/1.0.0.yaml": ORDER }, ["--concepts", "far"]],
  [
    "that weir.yaml names",
    "words/s.yaml",
    { "contracts/orders/1.0.0.yaml": ORDER, "weir.yaml": "concepts: words" },
    ["contracts"],
  ],
  [
    "around a plain JSON Schema",
    "concepts/s.yaml",
    { "contracts/orders/1.0.0.json": { properties: { a: { concept: "s.amount" } } } },
    [],
  ],
])(
  "an edit to a scheme %s fails --base until the released version is pinned",
  async (_, path, files, flags) => {
    const project = repository({ ...files, [path]: scheme(0) });
    const args = [...flags, "--base", "HEAD"];
    project.write(path, scheme(0, ", label: Amount"));
    expect((await project.check(...args)).status).toBe(0);
    project.write(path, scheme(5));
    expect(await project.check(...args)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        "Run weir pin --base HEAD to keep it as it was; a new version takes the change.\n  s.amount: its constraints changed\n",
      ),
    });
    expect((await project.pin(...args)).stdout).toBe(
      "pinned  orders 1.0.0 in contracts/orders/1.0.0.pins.yaml\n",
    );
    expect((await project.check(...args)).status).toBe(0);
    const [contract] = (await loadCatalog(join(project.path, Object.keys(files)[0]))).contracts;
    expect([said(contract, { a: 1 }).length, said(contract, { a: -1 }).length]).toEqual([0, 1]);
  },
);

test.each([
  [
    "the configuration names another",
    { "weir.yaml": "concepts: words/old.yaml", "words/old.yaml": scheme(0), "words/new.yaml": scheme(5) },
    (folder) => folder.write("weir.yaml", "concepts: words/new.yaml"),
  ],
  [
    "the last one is deleted",
    { "concepts/s.yaml": scheme(0) },
    (folder) => rmSync(join(folder.path, "concepts"), { recursive: true }),
  ],
])("a released version is held to its own scheme when %s", async (_, files, change) => {
  const plain = { properties: { a: { concept: "s.amount" } } };
  const folder = repository({ ...files, "contracts/orders/1.0.0.json": plain });
  change(folder);
  expect((await folder.check("--base", "HEAD")).status).toBe(1);
  await folder.pin("--base", "HEAD");
  expect((await folder.check("--base", "HEAD")).status).toBe(0);
  const [pinned] = (await loadCatalog(join(folder.path, "contracts"))).contracts;
  expect([-1, 1].map((a) => said(pinned, { a }).length)).toEqual([1, 0]);
});

test("the next version takes the change, and is held to the pinned one", async () => {
  const project = repository({
    "contracts/s.yaml": scheme(0),
    "contracts/orders.yaml": `version: 1.0.0\n${ORDER}`,
  });
  expect((await project.pin()).stderr).toBe("1 version pinned\n");
  expect(
    project.read("contracts/orders.pins.yaml"),
  ).toBe(`# Written by Weir: the concepts that these versions keep, whatever becomes of their schemes.
weir: 1
pins:
  orders@1.0.0:
    s.amount:
      concept: s.amount
      pii: false
      constraints:
        s.amount:
          type: number
          minimum: 0
`);
  project.write("contracts/s.yaml", scheme(5));
  renameSync(join(project.path, "contracts/orders.yaml"), join(project.path, "contracts/first.yaml"));
  project.write("contracts/first.yaml", `name: orders\nversion: 1.0.0\n${ORDER}`);
  project.write("contracts/orders.yaml", `version: 1.1.0\n${ORDER}`);
  const { status, stdout } = await project.check("--base", "HEAD");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /failed {2}orders 1\.1\.0.*Number it 2\.0\.0.*minimum changed from 0 to 5.*ok {6}orders 1\.0\.0/s,
  );
});

test("a concept can be deleted once what was released with it is pinned; drafts are not", async () => {
  const project = repository({
    "contracts/s.yaml": scheme(0),
    "contracts/orders/1.0.0.yaml": ORDER,
    "contracts/orders/2.0.0.yaml": `status: draft\n${ORDER}`,
  });
  project.write("contracts/s.yaml", "scheme: s\nconcepts: {}");
  expect((await project.check()).status).toBe(2);
  expect((await project.pin("--base", "HEAD")).stderr).toBe(
    "the contracts do not load as they are now, so every version released at HEAD is pinned\n1 version pinned\n",
  );
  rmSync(join(project.path, "contracts/orders/2.0.0.yaml"));
  expect(await project.check("--base", "HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(
      "a of orders 1.0.0 is bound to s.amount, which no scheme has. [unknown_concept]",
    ),
  });
});

test("pins that were edited or made too late do not hide a change, and broken ones are refused", async () => {
  const project = repository({ "contracts/s.yaml": scheme(0), "contracts/orders/1.0.0.yaml": ORDER });
  const file = "contracts/orders/1.0.0.pins.yaml";
  project.write("contracts/s.yaml", scheme(0, ", pii: true"));
  await project.pin();
  expect(await project.check("--base", "HEAD")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("its pii mark changed"),
  });
  await project.pin("--base", "HEAD");
  expect(await project.check("--base", "HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("which is not marked pii"),
  });

  project.write("contracts/orders/1.0.0.yaml", "fields: { a: { concept: amount } }");
  expect((await project.check()).stderr).toContain(
    `orders@1.0.0 is pinned in ${file}, without the concept "amount".`,
  );
  project.write(file, project.read(file).replace("minimum", "minimun"));
  expect((await project.check()).stderr).toMatch(/pins\.yaml:11:\d+ {2}unknown keyword "minimun"/);
});

test("check fails on an error of health, tells warnings apart, and cuts a long list of them short", async () => {
  const spare = Array.from({ length: 12 }, (_, at) => `  spare${at}:\n`).join("");
  const project = repository({
    "contracts/s.yaml": scheme(0, ", broader: amount") + spare,
    "contracts/orders/1.0.0.yaml": "fields: { a: { concept: s.amount }, b: string }",
  });
  const { status, stdout, stderr } = await project.check();
  expect([status, ...stdout.split("\n").slice(1, -1)]).toEqual([
    1,
    "bound   orders 1.0.0: 1 of 2 fields (50%)",
    "contracts/s.yaml:3:65  error: s.amount is broader than itself: s.amount → s.amount. Remove one of these relations. [cycle]",
  ]);
  expect(stderr.split("\n").slice(9, -1)).toEqual([
    "contracts/s.yaml:13:3  warning: no field is bound to s.spare9. [unused_concept]",
    "and 2 more of unused_concept, which weir concepts --json lists",
    "1 contract and 13 concepts checked: 1 semantic check failed",
  ]);
  const { findings, coverage } = JSON.parse((await project.concepts("--json")).stdout);
  expect([findings.length, coverage]).toEqual([
    13,
    [{ contract: "orders", version: "1.0.0", fields: 2, bound: 1 }],
  ]);
  expect(JSON.parse((await project.concepts("amount", "--json")).stdout)).toMatchObject({
    concept: "s.amount",
    enforced: { pii: false, constraints: { "s.amount": { minimum: 0 } } },
    impact: { versions: [{ contract: "orders", pinned: false, fields: [{ field: "a" }] }] },
  });
  expect(await project.concepts("amont")).toMatchObject({
    status: 2,
    stderr: 'unknown concept "amont". Did you mean "s.amount"?\n',
  });
});

test("a route's contracts get the schemes that its configuration names, under any name", async () => {
  const folder = folderWith({
    ".git/HEAD": "",
    "words/s.yaml": scheme(0),
    "contracts/orders/1.0.0.yaml": `${ORDER}examples: { invalid: [{ a: -1 }] }`,
    "other.yaml":
      "concepts: words\nroutes: [{ name: r, contract: orders@^1, from: file:a, to: file:b, dlq: file:c }]",
  });
  expect(await runCommand(check, folder, ["other.yaml"])).toMatchObject({
    status: 0,
    stderr: "1 contract, 1 concept and 1 route checked\n",
  });
});

test("a configuration that runs nothing may still say where contracts and concepts are", async () => {
  const folder = folderWith({
    "weir.yaml": "contracts: specs\nconcepts: s.yaml",
    "s.yaml": scheme(0),
    "specs/n.yaml": ORDER,
  });
  expect(await runCommand(check, folder, [])).toMatchObject({
    status: 0,
    stderr: "1 contract and 1 concept checked\n",
  });
});

test("a project without concepts hears nothing of them", async () => {
  const folder = folderWith({ ".git/HEAD": "", "contracts/n.yaml": "fields: { n: integer }" });
  expect(await runCommand(check, folder, [])).toEqual({
    status: 0,
    stdout: "ok      n 0.0.0 (active, 0 examples)\n",
    stderr: "1 contract checked\n",
  });
});

test("concepts and check read a store's schemes, and the contracts that no route here follows", async () => {
  const address = "memory:concepts-command";
  const store = storeAt(address);
  const steward = new Steward({ vocabulary: store.semantic, usages: async () => [], review });
  await steward.push([{ action: "import_scheme", source: scheme(0) }], "Why.", ADA, () => true);
  for (const name of ["orders", "refunds"])
    await publisherOn(store).publish({ bundle: bundleOf(ORDER, `${name}/1.0.0.yaml`) }, ADA);
  const route = "{ name: r, from: file:in.jsonl, to: file:out.jsonl, dlq: file:bad.jsonl, contract: orders }";
  const folder = folderWith({ "weir.yaml": `contracts: "${address}"\nroutes: [${route}]` });
  const { impact } = JSON.parse((await runCommand(concepts, folder, ["amount", "--json"])).stdout);
  expect(impact.versions.map(({ contract }) => contract)).toEqual(["orders", "refunds"]);
  expect((await runCommand(check, folder, [address])).stderr).toBe("2 contracts and 1 concept checked\n");
});

test("dlq --contract redacts by the schemes that the configuration names", async () => {
  const folder = folderWith({
    ".git/HEAD": "",
    "prod.yaml":
      "concepts: meanings\nroutes: [{ name: r, from: file:in.jsonl, to: file:out.jsonl, dlq: file:bad.jsonl, contract: orders }]",
    "meanings/s.yaml": scheme(0, ", pii: true"),
    "contracts/orders/1.0.0.json": { properties: { a: { concept: "s.amount" } }, required: ["b"] },
    "in.jsonl": '{"a":7654321}\n',
  });
  await runWeir(["run", "--config", "prod.yaml"], { cwd: folder.path });
  const args = ["list", "--config", "prod.yaml", "--from", "file:bad.jsonl", "--contract", "orders"];
  const { stdout, stderr } = await runWeir(["dlq", ...args], { cwd: folder.path });
  expect(stdout, stderr).toContain('{"a":"REDACTED"}');
});
