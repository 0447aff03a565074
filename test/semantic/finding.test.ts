// A plain schema loads without its concepts, so a scheme that one command does not find is not enforced there.
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { diff } from "../../src/cli/diff.ts";
import { dlq } from "../../src/cli/dlq.ts";
import { impact } from "../../src/cli/impact.ts";
import { store } from "../../src/cli/store.ts";
import { fileRoute } from "../api/client.js";
import { runCommand } from "../cli/in-process.js";
import { eventually, folderWith, startWeir } from "../weir.js";
import { said } from "./shop.js";

const people = (maxLength = 9) => ({
  scheme: "people",
  concepts: { ssn: { pii: true, constraints: { maxLength } } },
});
const GEO = { scheme: "geo", concepts: { country: {} } };
const USERS = { properties: { ssn: { concept: "ssn" } } };
const LONG = { ssn: "123-45-6789" };
const ROUTE = {
  name: "r",
  contract: "users",
  from: "file:in.jsonl",
  to: "file:out.jsonl",
  dlq: "file:dlq.jsonl",
};
const FILE = "contracts/users/1.0.0.json";

const projectOf = (files) => folderWith({ ".git/HEAD": "", "in.jsonl": JSON.stringify(LONG), ...files });
const accepts = async (location) => said((await loadCatalog(location)).contracts[0], LONG).length === 0;

test("a pull does not hide the project's own schemes, and a push sends no stranger's", async () => {
  const folder = projectOf({ [FILE]: USERS, "concepts/people.yaml": people(), "theirs/geo.yaml": GEO });
  const run = (...args) => runCommand(store, folder, [...args, "--store", "sqlite:weir.db"]);
  await run("init");
  expect((await run("push", "theirs")).stdout).toBe("approved   scheme geo (1 added)\n");
  expect(await run("pull")).toMatchObject({ status: 2, stderr: expect.stringMatching(/hide .*people.yaml/) });
  folder.write("weir.yaml", "concepts: concepts");
  expect([(await run("pull")).status, await accepts(join(folder.path, FILE))]).toEqual([0, false]);
});

test("the contracts folder's schemes count beside those that the configuration names", async () => {
  const address = "sqlite:weir.db";
  const folder = projectOf({
    "weir.yaml": { concepts: "shared", routes: [ROUTE] },
    "shared/geo.yaml": GEO,
    "contracts/people.yaml": people(),
    ...{ [FILE]: USERS, "proposed/users/1.1.0.json": USERS },
  });
  for (const file of [FILE, "proposed/users/1.1.0.json"]) {
    const { stdout } = await runCommand(impact, folder, [file, "in.jsonl"]);
    expect([stdout.includes("rejects 1"), stdout.includes(LONG.ssn)], stdout).toEqual([true, false]);
  }
  await runCommand(store, folder, ["init", "--store", address]);
  await runCommand(store, folder, ["push", "contracts/users", "--store", address]);
  expect(await accepts(`sqlite:${join(folder.path, "weir.db")}`)).toBe(false);
});

test("weir dlq warns of a binding that it cannot resolve", async () => {
  const folder = projectOf({ [FILE]: { properties: { ssn: { concept: "people.ssn" } } }, "dlq.jsonl": "" });
  const { stderr } = await runCommand(dlq, folder, [
    "summary",
    "--from",
    "file:dlq.jsonl",
    "--contract",
    FILE,
  ]);
  expect(stderr).toMatch(/warning: .*people\.ssn/);
});

test("a file that is meant for a store binds the store's concepts in impact and diff", async () => {
  const home = projectOf({ "people.yaml": people(), "users/1.0.0.json": { properties: { ssn: {} } } });
  const address = `sqlite:${join(home.path, "weir.db")}`;
  await runCommand(store, home, ["seed", ".", "--store", address]);
  const folder = projectOf({
    "weir.yaml": { contracts: address, routes: [ROUTE] },
    "users/1.1.0.json": USERS,
  });
  const { stdout } = await runCommand(impact, folder, ["users/1.1.0.json", "in.jsonl"]);
  expect([stdout.includes("newly rejected 1"), stdout.includes(LONG.ssn)], stdout).toEqual([true, false]);
  const compared = await runCommand(diff, folder, ["users@1", "users/1.1.0.json", "--contracts", address]);
  expect(compared).toMatchObject({ status: 1, stdout: expect.stringContaining("maxLength") });
});

test("a sidecar reloads when a scheme comes to a concepts folder that was not there", async () => {
  const cwd = projectOf({ "weir.yaml": { routes: [fileRoute("r", "users")] }, [FILE]: USERS, "r.in": "" });
  const weir = await startWeir([], { cwd });
  cwd.write("concepts/people.yaml", people());
  await eventually(async () =>
    expect(await weir.metric("weir_reloads_total", { result: "success" })).toBe(1),
  );
  cwd.write("r.in", `${JSON.stringify(LONG)}\n`);
  await eventually(async () => expect(await weir.metric("weir_dead_letters_total")).toBe(1));
});
